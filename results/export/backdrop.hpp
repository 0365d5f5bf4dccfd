#pragma once

#include "rikaku/kernels/grid/bounds.hpp"
#include "rikaku/results/export/legend.hpp"

namespace rikaku {

inline constexpr Colour sea_colour = Colour::of(0xD5E4EC);
inline constexpr Colour bare_land_colour = Colour::of(0xD6D3C8);

/// The ground that a map's pictures show. For the overview, it holds both ends of every link.
Bounds pictured_bounds(const MapLayer& layer);

/// The values' colours over the map's relief, which is lit from the north-west and has a coastline.
std::vector<Colour> shaded_pixels(const MapLayer& layer, const GridFrame& pixels, const std::vector<float>& values,
                                  const Legend& legend);

} // namespace rikaku
