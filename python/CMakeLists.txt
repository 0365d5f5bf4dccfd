find_package(Python3 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 REQUIRED CONFIG)

pybind11_add_module(rikaku_python NO_EXTRAS core.cpp)
target_link_libraries(rikaku_python PRIVATE rikaku_host nlohmann_json::nlohmann_json)
rikaku_compile_options(rikaku_python)
target_compile_options(rikaku_python PRIVATE -O1) # It only passes arguments on.

# With links to the sources beside it, the build's folder can be imported as it is.
set(package "${CMAKE_CURRENT_BINARY_DIR}/rikaku")
set_target_properties(rikaku_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY "${package}")
file(MAKE_DIRECTORY "${package}")
file(GLOB modules CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/rikaku" rikaku/*.py)
foreach(module IN LISTS modules)
  file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}/rikaku/${module}" "${package}/${module}" SYMBOLIC)
endforeach()

if(SKBUILD)
  install(TARGETS rikaku_python DESTINATION rikaku)
  install(TARGETS rikaku DESTINATION "${SKBUILD_SCRIPTS_DIR}")
endif()
