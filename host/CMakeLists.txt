rikaku_layer(host
  backend.cpp
  demo/demo.cpp
  demo/invented_network.cpp
  demo/island.cpp
  explain.cpp
  input_hashes.cpp
  maps/ground.cpp
  maps/layers.cpp
  maps/map_run.cpp
  overview.cpp
  run.cpp
  selftest.cpp
  study.cpp)
target_link_libraries(rikaku_host PUBLIC rikaku_scenarios rikaku_terrain rikaku_results PRIVATE OpenSSL::Crypto)
target_compile_definitions(rikaku_host PRIVATE RIKAKU_VERSION="${PROJECT_VERSION}")

add_executable(rikaku
  cli/explain_summary.cpp
  cli/main.cpp
  cli/progress.cpp
  cli/run_summary.cpp
  cli/selftest_summary.cpp)
target_link_libraries(rikaku PRIVATE rikaku_host CLI11::CLI11 nlohmann_json::nlohmann_json)
set_target_properties(rikaku PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
rikaku_compile_options(rikaku)
