rikaku_layer(findings)
target_link_libraries(rikaku_findings PUBLIC fmt::fmt PRIVATE tomlplusplus::tomlplusplus)

rikaku_embed("${CMAKE_CURRENT_BINARY_DIR}/words.inc" "${CMAKE_CURRENT_SOURCE_DIR}/words.toml")
target_include_directories(rikaku_findings PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
