find_package(Catch2 REQUIRED)
find_package(rapidcheck REQUIRED)
include(Catch)

file(GLOB test_sources CONFIGURE_DEPENDS */*.cpp)
add_executable(rikaku_tests ${test_sources})
target_link_libraries(rikaku_tests PRIVATE rikaku_host rapidcheck Catch2::Catch2 GDAL::GDAL hwy::hwy PkgConfig::GeographicLib)
target_include_directories(rikaku_tests PRIVATE .)
target_compile_definitions(rikaku_tests PRIVATE RIKAKU_SHARED_DIR="${PROJECT_SOURCE_DIR}/../shared")
set_source_files_properties(support/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
rikaku_compile_options(rikaku_tests)
target_compile_options(rikaku_tests PRIVATE -O1) # The tests' own code is quick; compiling it is not.

# A fixed seed makes the property tests repeatable. Run rikaku_tests by hand for a fresh one.
catch_discover_tests(rikaku_tests PROPERTIES SKIP_REGULAR_EXPRESSION "SKIPPED:" ENVIRONMENT "RC_PARAMS=seed=20")

# The command's tests use Debian's Python, which has Debian's h5py, xarray and GDAL.
find_program(RIKAKU_TEST_PYTHON python3 HINTS /usr/bin REQUIRED)
file(GLOB command_tests CONFIGURE_DEPENDS cli/test_*.py)
foreach(file IN LISTS command_tests)
  get_filename_component(name "${file}" NAME_WE)
  add_test(NAME "cli/${name}" COMMAND "${RIKAKU_TEST_PYTHON}" -B -m pytest -q -rs -p no:cacheprovider "${file}")
  set_tests_properties("cli/${name}" PROPERTIES ENVIRONMENT "RIKAKU=$<TARGET_FILE:rikaku>")
endforeach()
set_tests_properties(cli/test_reference_tables PROPERTIES SKIP_REGULAR_EXPRESSION "SKIPPED ")
