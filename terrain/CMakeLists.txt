rikaku_layer(terrain
  coast.cpp
  field.cpp
  gaps.cpp
  mosaic.cpp
  raster.cpp
  raster_reader.cpp
  raster_set.cpp
  raster_writer.cpp
  sea.cpp
  study_area.cpp
  terrain.cpp
  terrain_file.cpp
  tile_grid.cpp)
target_link_libraries(rikaku_terrain PUBLIC rikaku_kernels PRIVATE rikaku_gis fmt::fmt)
