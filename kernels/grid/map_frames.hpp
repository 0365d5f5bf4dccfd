#pragma once

// The frames of maps. `per_deg` is the number of cells in a degree.

#include "rikaku/kernels/grid/bounds.hpp"

namespace rikaku {

/// A box, out to whole cells of a world-wide lattice, as elevation models have them, and then by some `spare` cells.
inline Bounds whole_cells_over(const Bounds& box, double per_deg, int spare = 0) {
    return {(floor(box.south * per_deg) - spare) / per_deg, (floor(box.west * per_deg) - spare) / per_deg,
            (std::ceil(box.north * per_deg) + spare) / per_deg, (std::ceil(box.east * per_deg) + spare) / per_deg};
}

/// GDAL needs two cells each way to find a map's position.
inline double cells_in(double deg, double per_deg) { return max(2.0, std::ceil(deg * per_deg - 1e-6)); }

inline GridFrame frame_over(const Bounds& bounds, double per_deg) {
    return {{bounds.north - 0.5 / per_deg, bounds.west + 0.5 / per_deg},
            per_deg,
            per_deg,
            to_int(cells_in(bounds.east - bounds.west, per_deg)),
            to_int(cells_in(bounds.north - bounds.south, per_deg))};
}

} // namespace rikaku
