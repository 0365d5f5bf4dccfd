find_package(Catch2 REQUIRED)
find_package(rapidcheck REQUIRED)
include(Catch)

file(GLOB test_sources CONFIGURE_DEPENDS */*.cpp)
list(FILTER test_sources EXCLUDE REGEX fuzz/entry.cpp)
add_executable(rikaku_tests ${test_sources})
target_link_libraries(rikaku_tests PRIVATE rikaku_host rapidcheck Catch2::Catch2WithMain GDAL::GDAL hwy::hwy PkgConfig::GeographicLib)
target_include_directories(rikaku_tests PRIVATE .)
target_compile_definitions(rikaku_tests PRIVATE RIKAKU_SHARED_DIR="${PROJECT_SOURCE_DIR}/../shared")
rikaku_compile_options(rikaku_tests)
target_compile_options(rikaku_tests PRIVATE -O1) # The tests' own code is quick; compiling it is not.

# A fixed seed makes the property tests repeatable. Run rikaku_tests by hand for a fresh one.
catch_discover_tests(rikaku_tests PROPERTIES SKIP_REGULAR_EXPRESSION "SKIPPED:" ENVIRONMENT "RC_PARAMS=seed=20")

# The command's tests use Debian's Python, which has Debian's h5py, xarray and GDAL.
find_program(RIKAKU_TEST_PYTHON python3 HINTS /usr/bin REQUIRED)
file(GLOB command_tests CONFIGURE_DEPENDS cli/test_*.py)
foreach(file IN LISTS command_tests)
  get_filename_component(name "${file}" NAME_WE)
  add_test(NAME "cli/${name}" COMMAND "${RIKAKU_TEST_PYTHON}" -B -m pytest -q -rs -p no:cacheprovider -m "not shared" "${file}")
  set_tests_properties("cli/${name}" PROPERTIES ENVIRONMENT "RIKAKU=$<TARGET_FILE:rikaku>")
endforeach()
add_test(NAME cli/real_files COMMAND "${RIKAKU_TEST_PYTHON}" -B -m pytest -q -rs -p no:cacheprovider -m shared
                                     "${CMAKE_CURRENT_SOURCE_DIR}/cli")
set_tests_properties(cli/real_files PROPERTIES ENVIRONMENT "RIKAKU=$<TARGET_FILE:rikaku>")
set_tests_properties(cli/test_reference_tables cli/real_files PROPERTIES SKIP_REGULAR_EXPRESSION "SKIPPED ")

if(RIKAKU_HAS_CUDA)
  add_test(NAME "the GPU's scan spills no register, and has no local array and no double precision"
           COMMAND "${RIKAKU_TEST_PYTHON}" "${CMAKE_CURRENT_SOURCE_DIR}/kernels/check_kernels.py" "${CMAKE_CUDA_COMPILER}"
                   ${RIKAKU_CUDA_FLAGS} "-I${PROJECT_BINARY_DIR}/include/kernels"
                   "${CMAKE_CURRENT_SOURCE_DIR}/kernels/scan_kernels.cu")
else()
  add_test(NAME "the GPU's scan spills no register" COMMAND "${CMAKE_COMMAND}" -E echo "SKIPPED: there is no nvcc")
  set_tests_properties("the GPU's scan spills no register" PROPERTIES SKIP_REGULAR_EXPRESSION "SKIPPED:")
endif()
