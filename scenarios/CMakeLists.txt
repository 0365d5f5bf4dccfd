rikaku_layer(scenarios)
target_compile_options(rikaku_scenarios PRIVATE $<$<CONFIG:Release>:-O2>) # It has no loop that -O3 would vectorise.
target_link_libraries(rikaku_scenarios PUBLIC rikaku_gis fmt::fmt PRIVATE EXPAT::EXPAT tomlplusplus::tomlplusplus)

file(GLOB catalog_files CONFIGURE_DEPENDS catalog/*.toml)
rikaku_embed("${CMAKE_CURRENT_BINARY_DIR}/catalog_files.inc" ${catalog_files})
target_include_directories(rikaku_scenarios PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
