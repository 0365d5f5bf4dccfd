rikaku_layer(gis)
target_link_libraries(rikaku_gis PUBLIC rikaku_kernels rikaku_findings GDAL::GDAL PRIVATE PkgConfig::Zip fmt::fmt ${CMAKE_DL_LIBS})
