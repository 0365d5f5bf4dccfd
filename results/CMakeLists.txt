rikaku_layer(results
  checkpoint.cpp
  chunks.cpp
  export/canvas.cpp
  export/chart.cpp
  export/export.cpp
  export/legend.cpp
  export/map_picture.cpp
  export/map_pixels.cpp
  export/map_raster.cpp
  export/result_charts.cpp
  export/tables.cpp
  export/vector_file.cpp
  export/zones.cpp
  hdf5.cpp
  map_writer.cpp
  pending_file.cpp
  profile_svg.cpp
  replan_writer.cpp
  result_writer.cpp
  stored_result.cpp
  whatif_writer.cpp)
target_compile_options(rikaku_results PRIVATE -O1) # Its time is spent in the libraries; compiling it is what takes long.
target_link_libraries(rikaku_results
  PUBLIC rikaku_kernels
  PRIVATE rikaku_gis HDF5::HDF5 hdf5::hdf5_hl PkgConfig::PangoCairo fmt::fmt nlohmann_json::nlohmann_json
          PkgConfig::Deflate ZLIB::ZLIB)
