# A stand-in for a GPU: nvcc's PTX is translated to C++, and runtime/ takes the place of libcudart. Nothing here is
# installed. docs/testing.md tells what the stand-in shows and what it cannot show.
if(NOT RIKAKU_TESTS)
  set_directory_properties(PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
find_program(Python3_EXECUTABLE python3 HINTS /usr/bin)

add_library(ptx_runtime OBJECT runtime/access.cpp runtime/block.cpp runtime/cuda_calls.cpp runtime/device.cpp
            runtime/kernel.cpp runtime/launch.cpp runtime/memory.cpp runtime/races.cpp runtime/settings.cpp
            runtime/statistics.cpp)
target_include_directories(ptx_runtime PUBLIC runtime "${PROJECT_BINARY_DIR}/include/kernels")
target_include_directories(ptx_runtime SYSTEM PRIVATE ${CMAKE_CUDA_TOOLKIT_INCLUDE_DIRECTORIES})
target_link_libraries(ptx_runtime PUBLIC fmt::fmt TBB::tbb atomic PRIVATE nlohmann_json::nlohmann_json)
rikaku_compile_options(ptx_runtime)
rikaku_compile_by_folder(ptx_runtime)

file(GLOB translator CONFIGURE_DEPENDS translator/*.py)

# Links `program` with the stand-in, which runs the kernels of the one .cu file in the target `compiled`.
function(run_on_stand_in program compiled)
  set(object "$<FILTER:$<TARGET_OBJECTS:${compiled}>,INCLUDE,[.]cu[.]o$>")
  set(source "${CMAKE_CURRENT_BINARY_DIR}/${program}_kernels.cpp")
  add_custom_command(OUTPUT "${source}" DEPENDS "${object}" ${translator} VERBATIM
                     COMMAND "${Python3_EXECUTABLE}" -B -m translator "${object}" "${source}"
                     WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}" COMMENT "Translating the PTX of ${compiled}")
  add_library(${program}_kernels OBJECT "${source}")
  target_include_directories(${program}_kernels PRIVATE runtime)
  # PTX rounds where it says, lets integers wrap round, and reads memory as any type.
  target_compile_options(${program}_kernels PRIVATE -O1 -march=native -ffp-contract=off -fwrapv -fno-strict-aliasing
                         -fno-math-errno -w)
  set_target_properties(${program}_kernels PROPERTIES UNITY_BUILD OFF EXPORT_COMPILE_COMMANDS OFF)
  target_link_libraries(${program} PRIVATE ${program}_kernels ptx_runtime)
  set_target_properties(${program} PROPERTIES CUDA_RUNTIME_LIBRARY None LINKER_LANGUAGE CXX)
endfunction()

add_executable(rikaku-ptx)
target_link_libraries(rikaku-ptx PRIVATE rikaku_cli)
set_target_properties(rikaku-ptx PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
run_on_stand_in(rikaku-ptx rikaku_kernels)

add_library(planted_faults_compiled OBJECT planted/planted_faults.cu)
target_include_directories(planted_faults_compiled PRIVATE "${PROJECT_BINARY_DIR}/include/kernels")
set_target_properties(planted_faults_compiled PROPERTIES CUDA_ARCHITECTURES OFF)
rikaku_compile_options(planted_faults_compiled)
add_executable(planted_faults)
target_link_libraries(planted_faults PRIVATE planted_faults_compiled)
run_on_stand_in(planted_faults planted_faults_compiled)
