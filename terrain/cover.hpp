#pragma once

// Ground cover, from its heights, from class codes, or from a surface model.

#include "rikaku/terrain/terrain.hpp"

namespace rikaku {

/// The cover's heights above the ground, as packed cells. `ground` holds the ground's packed cells, and `crossed` marks
/// the tiles to read. What looks wrong is added to `warnings`.
Mosaic<int> pack_cover(const TerrainSources& sources, const Mosaic<int>& ground,
                       const std::vector<std::uint8_t>& crossed, std::vector<Finding>& warnings);

} // namespace rikaku
