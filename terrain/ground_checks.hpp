#pragma once

#include "rikaku/terrain/raster_set.hpp"

#include <string>

namespace rikaku {

/// Warnings about heights that no real ground has: a sea floor, spikes and pits, and mountains that are too high.
std::vector<Finding> ground_warnings(const RasterSet& rasters, const Mosaic<float>& heights);

} // namespace rikaku
