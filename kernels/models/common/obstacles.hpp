#pragma once

// What the screen learns of a path from a few places of the terrain. A model's bound turns that into a least loss.

#include "rikaku/kernels/profile/path_shape.hpp"

namespace rikaku {

/// What holds for all paths of a study.
struct PathLimits {
    float step_km;
    float least_radius_km;
    float greatest_radius_km;
};

/// One end of a blocked path.
template <class Real>
struct BlockedEnd {
    Real direct_mrad;      ///< The direct ray rises at least so steeply.
    Real obstruction_mrad; ///< The horizon is at least so much steeper than the direct ray.
    Real near_km;
    Real clear_m; ///< All ground of the path within `near_km` lies at least so far below the antenna.
};

/// What is known of a blocked path besides its ends.
template <class Real>
struct BlockedSpan {
    Real distance_km;
    HeightPair<Real> heights; ///< Of the antennas, above sea level.
    Real summit_m;            ///< Some ground stands at least so high above the straight line between the antennas.
    Real sin_latitude;
};

} // namespace rikaku
