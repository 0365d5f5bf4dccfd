#pragma once

#include "rikaku/terrain/mosaic.hpp"

#include <optional>
#include <vector>

namespace rikaku {

/// For each row of a grid, some runs of columns from west to east.
using RowRuns = std::vector<std::vector<Range>>;

struct Sea {
    RowRuns cells;
    /// A place in a stretch without data that counts as sea, though none of its shore is low.
    std::optional<LatLon> doubtful;
};

/// The cells that are exactly 0 m or have no data, and are joined by such cells to the edge of what was read.
Sea find_sea(const Mosaic<float>& heights);

/// Land is coastal if it is lower than this, and no farther than that from the sea (ITU-R P.452).
inline constexpr float coast_height_m = 100;
inline constexpr double coast_reach_km = 50;

/// Says which cells are within `coast_reach_km` of the sea, on a lattice no coarser than 1 km.
class CoastalStrip {
public:
    CoastalStrip(const GridFrame& frame, const RowRuns& sea);

    /// Sets a 1 for each cell of a tile that is in the strip.
    void mark_tile(CellPlace corner, Mosaic<std::uint8_t>::Cells& marks) const;

private:
    int shift_ = 0;
    int columns_ = 0;
    std::vector<std::uint8_t> near_;
};

} // namespace rikaku
