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
  cluster/blocks.cpp
  cluster/cores.cpp
  cluster/identity.cpp
  cluster/job.cpp
  cluster/launch.cpp
  cluster/work.cpp
  demo/demo.cpp
  demo/invented_network.cpp
  demo/island.cpp
  estimate.cpp
  explain.cpp
  fetch/download.cpp
  fetch/fetch.cpp
  fetch/sources.cpp
  input_hashes.cpp
  lookups.cpp
  maps/ground.cpp
  maps/layers.cpp
  maps/map_builder.cpp
  maps/map_run.cpp
  overview.cpp
  profiles.cpp
  rain.cpp
  replan/account.cpp
  replan/hops.cpp
  replan/replan.cpp
  replan/search.cpp
  run.cpp
  run_record.cpp
  selftest/pairs.cpp
  selftest/reference_margins.cpp
  selftest/selftest.cpp
  selftest/speed.cpp
  selftest/studies.cpp
  study.cpp
  terrain_cache.cpp
  validate/coordination.cpp
  validate/link_rules.cpp
  validate/site_clashes.cpp
  validate/validate.cpp
  whatif/adoption.cpp
  whatif/causes.cpp
  whatif/comparison.cpp
  whatif/largest_relaxation.cpp
  whatif/plan.cpp
  whatif/whatif.cpp)
target_link_libraries(rikaku_host PUBLIC rikaku_scenarios rikaku_terrain rikaku_results PRIVATE OpenSSL::Crypto ZLIB::ZLIB)
target_compile_options(rikaku_host PRIVATE $<$<CONFIG:Release>:-O2>)
target_compile_definitions(rikaku_host PRIVATE RIKAKU_VERSION="${PROJECT_VERSION}")
if(MPI_C_FOUND)
  target_sources(rikaku_host PRIVATE cluster/mpi_ranks.cpp)
  target_link_libraries(rikaku_host PRIVATE MPI::MPI_C)
  target_compile_definitions(rikaku_host PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
else()
  target_sources(rikaku_host PRIVATE cluster/no_mpi_ranks.cpp)
endif()

# The command is linked twice: here, and with the stand-in for a GPU in tests/ptx_on_cpu.
add_library(rikaku_cli OBJECT
  cli/calc_command.cpp
  cli/calc_output.cpp
  cli/catalog_command.cpp
  cli/catalog_json.cpp
  cli/check_command.cpp
  cli/command.cpp
  cli/data_commands.cpp
  cli/explain_summary.cpp
  cli/job_flags.cpp
  cli/main.cpp
  cli/progress.cpp
  cli/replan_command.cpp
  cli/run_summary.cpp
  cli/selftest_command.cpp
  cli/signals.cpp
  cli/study_commands.cpp
  cli/validate_command.cpp
  cli/whatif_command.cpp
  cli/whatif_summary.cpp)
target_link_libraries(rikaku_cli PUBLIC rikaku_host PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)
rikaku_compile_options(rikaku_cli)
rikaku_compile_by_folder(rikaku_cli)
target_compile_options(rikaku_cli PRIVATE -O1) # It only parses flags and prints.

add_executable(rikaku)
target_link_libraries(rikaku PRIVATE rikaku_cli)
set_target_properties(rikaku PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
