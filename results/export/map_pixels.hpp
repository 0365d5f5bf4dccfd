#pragma once

#include "rikaku/results/export/map_layer.hpp"

namespace rikaku {

/// The layer at each pixel. A pixel that covers several cells takes the least margin, or the greatest of any other
/// layer.
std::vector<float> layer_pixels(const MapLayer& layer, const GridFrame& pixels);

} // namespace rikaku
