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
rikaku_compile_by_folder(rikaku_tests)
target_compile_options(rikaku_tests PRIVATE -O1) # The tests' own code is quick; compiling it is not.

# A fixed seed makes the property tests repeatable. Run rikaku_tests by hand for a fresh one.
catch_discover_tests(rikaku_tests PROPERTIES SKIP_REGULAR_EXPRESSION "SKIPPED:" ENVIRONMENT "RC_PARAMS=seed=20")

set(command_environment "RIKAKU=$<TARGET_FILE:rikaku>;RIKAKU_HAS_CUDA=${RIKAKU_HAS_CUDA};PYTHONPATH=${PROJECT_BINARY_DIR}/python")
file(GLOB command_tests CONFIGURE_DEPENDS cli/test_*.py)
list(FILTER command_tests EXCLUDE REGEX test_releases.py) # All of its tests are among cli/real_files.
foreach(file IN LISTS command_tests)
  get_filename_component(name "${file}" NAME_WE)
  add_test(NAME "cli/${name}" COMMAND "${Python3_EXECUTABLE}" -B -m pytest -q -rs -p no:cacheprovider -m "not shared" "${file}")
  set_tests_properties("cli/${name}" PROPERTIES ENVIRONMENT "${command_environment}")
endforeach()
add_test(NAME cli/real_files COMMAND "${Python3_EXECUTABLE}" -B -m pytest -q -rs -p no:cacheprovider -m shared
                                     "${CMAKE_CURRENT_SOURCE_DIR}/cli")
set_tests_properties(cli/real_files PROPERTIES ENVIRONMENT "${command_environment}")
set_tests_properties(cli/test_reference_tables cli/real_files cli/test_cuda cli/test_cuda_failures cli/test_stand_in
                     PROPERTIES SKIP_REGULAR_EXPRESSION "SKIPPED ")

set(kernel_check "no kernel spills, and the loops over candidates and samples are in single precision")
if(RIKAKU_HAS_CUDA)
  add_test(NAME "${kernel_check}"
           COMMAND "${Python3_EXECUTABLE}" -B "${CMAKE_CURRENT_SOURCE_DIR}/kernels/check_kernels.py"
                   "$<FILTER:$<TARGET_OBJECTS:rikaku_kernels>,INCLUDE,[.]cu[.]o$>" "${CMAKE_CUDA_COMPILER}"
                   ${RIKAKU_CUDA_FLAGS} "-I${PROJECT_BINARY_DIR}/include/kernels"
                   "${CMAKE_CURRENT_SOURCE_DIR}/kernels/case_bounds_kernel.cu")
else()
  add_test(NAME "${kernel_check}" COMMAND "${CMAKE_COMMAND}" -E echo "SKIPPED: there is no nvcc")
  set_tests_properties("${kernel_check}" PROPERTIES SKIP_REGULAR_EXPRESSION "SKIPPED:")
endif()

# Never built: it shows clang-tidy, in one unit, the sources that this build leaves out. Each main gets a name of its own.
add_library(rikaku_left_out OBJECT EXCLUDE_FROM_ALL fuzz/entry.cpp package/consumer/main.cpp ../bench/sampling.cpp
            ../host/runtime/no_mpi_ranks.cpp ../kernels/backends/device/no_cuda_engine.cpp)
target_link_libraries(rikaku_left_out PRIVATE rikaku_host)
target_include_directories(rikaku_left_out PRIVATE .)
set_target_properties(rikaku_left_out PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 UNITY_BUILD_UNIQUE_ID RIKAKU_SOURCE
                      UNITY_BUILD_CODE_BEFORE_INCLUDE "#define main RIKAKU_SOURCE // NOLINT")
