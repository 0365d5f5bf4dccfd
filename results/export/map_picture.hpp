#pragma once

#include "rikaku/kernels/geodesy/named_place.hpp"
#include "rikaku/results/export/map_layer.hpp"

namespace rikaku {

/// The bytes of a PNG of the layer over shaded relief, with its legend, a scale and the stations.
std::string map_picture_png(const MapLayer& layer, const std::string& credit, const std::vector<NamedPlace>& places);

} // namespace rikaku
