rikaku_layer(results)
target_compile_options(rikaku_results PRIVATE -O1) # Its time is spent in the libraries; compiling it is what takes long.
target_link_libraries(rikaku_results
  PUBLIC rikaku_kernels
  PRIVATE rikaku_gis HDF5::HDF5 hdf5::hdf5_hl PkgConfig::PangoCairo fmt::fmt nlohmann_json::nlohmann_json
          PkgConfig::Deflate ZLIB::ZLIB)

file(READ "${RIKAKU_LEAFLET_LICENCE}" licence)
string(REGEX MATCH "Copyright:(\n [^\n]+)+" owners "${licence}")
string(REGEX MATCH "\n\nLicense: BSD-2-[Cc]lause(\n [^\n]+)+" terms "${licence}")
file(CONFIGURE OUTPUT leaflet.licence CONTENT "Leaflet\n@owners@@terms@" @ONLY)
file(GLOB page_files CONFIGURE_DEPENDS report/page/*)
rikaku_embed("${CMAKE_CURRENT_BINARY_DIR}/report_files.inc" ${page_files} "${RIKAKU_LEAFLET_DIR}/leaflet.min.js"
             "${RIKAKU_LEAFLET_DIR}/leaflet.css" "${CMAKE_CURRENT_BINARY_DIR}/leaflet.licence")
target_include_directories(rikaku_results PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
