cmake_minimum_required(VERSION 3.25)
project(rikaku VERSION 0.1.0 DESCRIPTION "Nationwide radio-interference simulator" LANGUAGES C CXX)

option(RIKAKU_CUDA "Build the CUDA back end if nvcc is found" ON)
option(RIKAKU_MPI "Spread studies over ranks if MPI is found" ON)
option(RIKAKU_PYTHON "Build the Python module; the tests and pip do so anyway" OFF)
option(RIKAKU_TESTS "Build the tests" OFF)
option(RIKAKU_FUZZ "Build the libFuzzer program; it needs Clang" OFF)
option(RIKAKU_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON) # The layers also go into a shared library and the Python module.
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Most of the compiler's time, and nearly all of clang-tidy's, goes into library headers, so a folder's sources are
# compiled together. Names in their unnamed namespaces must therefore differ.
option(CMAKE_UNITY_BUILD "Compile each folder's sources together" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

include(cmake/Dependencies.cmake)
include(cmake/Cuda.cmake)
include(cmake/Embed.cmake)
include(cmake/Layers.cmake)

add_subdirectory(kernels)
add_subdirectory(gis)
add_subdirectory(terrain)
add_subdirectory(scenarios)
add_subdirectory(results)
add_subdirectory(host)
add_subdirectory(bench)

if(RIKAKU_TESTS)
  # The tests use Debian's Python, which has Debian's h5py, xarray and GDAL.
  find_program(Python3_EXECUTABLE python3 HINTS /usr/bin REQUIRED)
endif()
if(RIKAKU_PYTHON OR RIKAKU_TESTS)
  add_subdirectory(python)
endif()
if(NOT SKBUILD)
  include(cmake/Package.cmake)
endif()

if(RIKAKU_FUZZ)
  add_subdirectory(tests/fuzz)
endif()

if(RIKAKU_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
