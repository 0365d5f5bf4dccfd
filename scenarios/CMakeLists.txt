rikaku_layer(scenarios
  antenna_reader.cpp
  catalog.cpp
  conditions.cpp
  equipment.cpp
  faults.cpp
  link_table.cpp
  link_table_writer.cpp
  map_reader.cpp
  profile_file.cpp
  scenario.cpp
  scenario_document.cpp
  section.cpp
  selection.cpp
  settings_reader.cpp
  station_reader.cpp
  steps.cpp
  system_reader.cpp
  table_reader.cpp
  text.cpp
  variant_reader.cpp)
target_link_libraries(rikaku_scenarios PUBLIC rikaku_kernels fmt::fmt PRIVATE tomlplusplus::tomlplusplus)

file(GLOB catalog_files CONFIGURE_DEPENDS catalog/*.toml)
rikaku_embed("${CMAKE_CURRENT_BINARY_DIR}/catalog_files.inc" ${catalog_files})
target_include_directories(rikaku_scenarios PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
