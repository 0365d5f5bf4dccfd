rikaku_layer(host
  backend.cpp
  calc/budget_sheet.cpp
  calc/case.cpp
  calc/exposure_sheet.cpp
  calc/irf_sheet.cpp
  calc/loss_sheet.cpp
  calc/separation_sheet.cpp
  calc/worksheet.cpp
  catalog_plot.cpp
  check/check.cpp
  check/examiner.cpp
  check/reasons.cpp
  demo/demo.cpp
  demo/invented_network.cpp
  demo/island.cpp
  explain.cpp
  input_hashes.cpp
  maps/ground.cpp
  maps/layers.cpp
  maps/map_run.cpp
  overview.cpp
  rain.cpp
  run.cpp
  selftest.cpp
  study.cpp
  validate/coordination.cpp
  validate/link_rules.cpp
  validate/site_clashes.cpp
  validate/validate.cpp)
target_link_libraries(rikaku_host PUBLIC rikaku_scenarios rikaku_terrain rikaku_results PRIVATE OpenSSL::Crypto)
target_compile_definitions(rikaku_host PRIVATE RIKAKU_VERSION="${PROJECT_VERSION}")

add_executable(rikaku
  cli/calc_command.cpp
  cli/calc_output.cpp
  cli/catalog_command.cpp
  cli/catalog_json.cpp
  cli/check_command.cpp
  cli/command.cpp
  cli/explain_summary.cpp
  cli/main.cpp
  cli/progress.cpp
  cli/run_summary.cpp
  cli/selftest_summary.cpp
  cli/study_commands.cpp
  cli/validate_command.cpp)
target_link_libraries(rikaku PRIVATE rikaku_host CLI11::CLI11 nlohmann_json::nlohmann_json)
set_target_properties(rikaku PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
rikaku_compile_options(rikaku)
