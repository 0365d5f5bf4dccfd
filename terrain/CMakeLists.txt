rikaku_layer(terrain)
target_link_libraries(rikaku_terrain PUBLIC rikaku_kernels PRIVATE rikaku_gis fmt::fmt)
