function(rikaku_compile_options target)
  set(flags -Wall -Wextra -Wpedantic -Wshadow -Wfloat-conversion -Wno-missing-field-initializers
            -fno-math-errno -fno-trapping-math -fno-semantic-interposition)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    list(APPEND flags -Wno-restrict) # GCC 12 raises it wrongly inside std::string.
  endif()
  if(RIKAKU_WERROR)
    list(APPEND flags -Werror)
  endif()
  target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:${flags}>"
                                           "$<$<COMPILE_LANGUAGE:CUDA>:${RIKAKU_CUDA_FLAGS};${RIKAKU_PTX_FLAGS}>")
endfunction()

# Most of the compiler's time goes into library headers, so the sources of one folder are compiled together. Names in
# their unnamed namespaces must therefore differ. Folders stay apart, so that an edit rebuilds one folder and no more.
function(rikaku_compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source NORMALIZE)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(RELATIVE_PATH folder BASE_DIRECTORY "${PROJECT_SOURCE_DIR}")
    string(MAKE_C_IDENTIFIER "${folder}" group)
    set_source_files_properties("${source}" PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

# Makes the current folder the library rikaku_<name>. Its headers are reached as rikaku/<name>/... through a
# link that only its dependants can see, so an include against the direction of the layers fails to compile.
# It takes every .cpp file of the folder and its subfolders, except those whose path matches the pattern after EXCEPT.
function(rikaku_layer name)
  cmake_parse_arguments(layer "" EXCEPT "" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *.cpp)
  if(layer_EXCEPT)
    list(FILTER sources EXCLUDE REGEX "${layer_EXCEPT}")
  endif()
  set(include_root "${PROJECT_BINARY_DIR}/include/${name}")
  file(MAKE_DIRECTORY "${include_root}/rikaku")
  file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}" "${include_root}/rikaku/${name}" SYMBOLIC)
  add_library(rikaku_${name} STATIC ${sources})
  target_include_directories(rikaku_${name} PUBLIC "${include_root}")
  rikaku_compile_options(rikaku_${name})
  rikaku_compile_by_folder(rikaku_${name})
endfunction()
