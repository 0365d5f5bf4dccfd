#pragma once

#include "rikaku/results/export/legend.hpp"

namespace rikaku {

inline constexpr Colour sea_colour = Colour::of(0xD5E0E3);
inline constexpr Colour bare_land_colour = Colour::of(0xC9C6BC);

/// The layer at each pixel. A pixel that covers several cells takes the least margin, or the greatest of any other
/// layer.
std::vector<float> layer_pixels(const MapLayer& layer, const GridFrame& pixels);

/// The values' colours, lit from the north-west by the map's relief.
std::vector<Colour> shaded_pixels(const MapLayer& layer, const GridFrame& pixels, const std::vector<float>& values,
                                  const Legend& legend);

} // namespace rikaku
