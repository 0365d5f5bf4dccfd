rikaku_layer(results
  hdf5.cpp
  pending_file.cpp
  result_writer.cpp)
target_link_libraries(rikaku_results PUBLIC rikaku_kernels PRIVATE HDF5::HDF5 hdf5::hdf5_hl fmt::fmt
                                                                   nlohmann_json::nlohmann_json)
