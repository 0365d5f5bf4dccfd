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
                                           "$<$<COMPILE_LANGUAGE:CUDA>:${RIKAKU_CUDA_FLAGS}>")
endfunction()

# Makes the current folder the library rikaku_<name>. Its headers are reached as rikaku/<name>/... through a
# link that only its dependants can see, so an include against the direction of the layers fails to compile.
function(rikaku_layer name)
  set(include_root "${PROJECT_BINARY_DIR}/include/${name}")
  file(MAKE_DIRECTORY "${include_root}/rikaku")
  file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}" "${include_root}/rikaku/${name}" SYMBOLIC)
  add_library(rikaku_${name} STATIC ${ARGN})
  target_include_directories(rikaku_${name} PUBLIC "${include_root}")
  rikaku_compile_options(rikaku_${name})
endfunction()
