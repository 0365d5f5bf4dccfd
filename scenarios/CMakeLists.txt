rikaku_layer(scenarios
  antenna_reader.cpp
  catalog.cpp
  conditions.cpp
  equipment.cpp
  faults.cpp
  format_reader.cpp
  imports/fcc_uls.cpp
  imports/uls_records.cpp
  link_columns.cpp
  link_table.cpp
  link_table_writer.cpp
  map_reader.cpp
  patterns/cuts.cpp
  patterns/nsma.cpp
  patterns/pattern_file.cpp
  patterns/planet.cpp
  profile_file.cpp
  scenario.cpp
  scenario_document.cpp
  section.cpp
  selection.cpp
  settings_reader.cpp
  station_reader.cpp
  steps.cpp
  system_reader.cpp
  tables/header.cpp
  tables/numbers.cpp
  tables/rows.cpp
  tables/table_reader.cpp
  tables/units.cpp
  tables/workbook.cpp
  tables/workbook_writer.cpp
  tables/xml_stream.cpp
  text.cpp
  text_file.cpp
  variant_reader.cpp)
target_compile_options(rikaku_scenarios PRIVATE $<$<CONFIG:Release>:-O2>) # It has no loop that -O3 would vectorise.
target_link_libraries(rikaku_scenarios PUBLIC rikaku_gis fmt::fmt PRIVATE EXPAT::EXPAT tomlplusplus::tomlplusplus)

file(GLOB catalog_files CONFIGURE_DEPENDS catalog/*.toml)
rikaku_embed("${CMAKE_CURRENT_BINARY_DIR}/catalog_files.inc" ${catalog_files})
target_include_directories(rikaku_scenarios PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
