#pragma once

#include "rikaku/terrain/raster_set.hpp"

#include <string>

namespace rikaku {

/// A warning that names each square degree in which land runs up to ground that no raster covers, if the study's
/// `whole` box reaches that ground. `edge` is from `extend_edges`.
std::optional<Finding> absent_land_warning(const RasterSet& ground, const Mosaic<float>& heights,
                                           const std::vector<CellPlace>& edge, const Bounds& whole);

/// As SRTM names the square degree around a place: N35E138.
std::string degree_tile_name(LatLon place);

} // namespace rikaku
