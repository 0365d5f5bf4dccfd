#pragma once

#include "rikaku/kernels/grid/grid_frame.hpp"

#include <string>
#include <vector>

namespace rikaku {

/// The bytes of a tiled, compressed GeoTIFF that holds a frame's cells, given row by row.
std::string geotiff_bytes(const GridFrame& frame, std::vector<float> cells, const std::string& description);

} // namespace rikaku
