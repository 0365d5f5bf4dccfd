# What `cmake --install` and CPack give: the command, and the layers as one shared library, rikaku::rikaku.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(layers kernels findings gis terrain scenarios results host)
add_library(rikaku_library SHARED)
add_library(rikaku::rikaku ALIAS rikaku_library)
foreach(layer IN LISTS layers)
  target_sources(rikaku_library PRIVATE "$<TARGET_OBJECTS:rikaku_${layer}>")
  target_include_directories(rikaku_library INTERFACE "$<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include/${layer}>")
  install(DIRECTORY ${layer} DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/rikaku" FILES_MATCHING PATTERN "*.hpp"
          REGEX "/(cli|examples|page)$" EXCLUDE)
endforeach()
target_link_libraries(rikaku_library PUBLIC TBB::tbb fmt::fmt PRIVATE rikaku_host)
target_compile_features(rikaku_library INTERFACE cxx_std_20)
set_target_properties(rikaku_library PROPERTIES OUTPUT_NAME rikaku EXPORT_NAME rikaku LINKER_LANGUAGE CXX
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

set(config_folder "${CMAKE_INSTALL_LIBDIR}/cmake/rikaku")
install(TARGETS rikaku)
install(TARGETS rikaku_library EXPORT rikaku-targets INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(EXPORT rikaku-targets NAMESPACE rikaku:: DESTINATION "${config_folder}")
write_basic_package_version_file(rikaku-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/rikaku-config.cmake "${PROJECT_BINARY_DIR}/rikaku-config-version.cmake" DESTINATION "${config_folder}")
install(FILES README.md TYPE DOC)
install(DIRECTORY docs scenarios/examples TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The rikaku project")
set(CPACK_PACKAGE_DESCRIPTION "It works out who interferes with whom among a country's microwave links.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
# dpkg-shlibdeps finds the libraries. Pictures need the fonts too, and programs that link rikaku::rikaku the headers.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "fonts-dejavu-core, fonts-ipaexfont-gothic")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libfmt-dev, libtbb-dev, openmpi-bin")
include(CPack)
