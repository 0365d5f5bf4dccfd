rikaku_layer(gis)
target_link_libraries(rikaku_gis INTERFACE rikaku_kernels GDAL::GDAL)
