rikaku_layer(gis archive.cpp datum.cpp)
target_link_libraries(rikaku_gis PUBLIC rikaku_kernels GDAL::GDAL PRIVATE PkgConfig::Zip fmt::fmt)
