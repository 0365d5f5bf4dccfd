#pragma once

// The horizons of a path, which every model needs. A profile is any class that offers:
//   intervals(), unit_km(), x(index), index_at(x), top_m(index), has_clutter(), zones() and fold<Fold>(range, ray).

#include "rikaku/kernels/profile/folds.hpp"
#include "rikaku/kernels/profile/path_shape.hpp"

namespace rikaku {

/// The line between the two antennas, in the profile's unit.
template <class Profile, class Real>
RIKAKU_HOST_DEVICE Ray<Real> direct_ray(const Profile& profile, const PathEnds<Real>& ends) {
    const Real curvature = 500 * square(profile.unit_km());
    return {ends.tx_m, (ends.rx_m - ends.tx_m) / profile.x(profile.intervals()), curvature / ends.radius_km,
            curvature / Real(beta_radius_km)};
}

/// The directions in which a path leaves its ends: along the direct ray, or over the horizons.
template <class Real>
RIKAKU_HOST_DEVICE PathShape<Real> shape_over(const GroundFold<Real>& ground, const PathEnds<Real>& ends,
                                              Real unit_km) {
    PathShape<Real> shape = open_shape(ends);
    shape.obstruction_mrad = ground.tx_horizon.value / unit_km;
    shape.rx_obstruction_mrad = ground.rx_horizon.value / unit_km;
    shape.tx_horizon.slope += max(Real(0), ground.tx_horizon.value) / (1000 * unit_km);
    shape.rx_horizon.slope += max(Real(0), ground.rx_horizon.value) / (1000 * unit_km);
    return shape;
}

/// The horizons' slopes and the zones, and nothing more.
template <class Profile, class Real>
RIKAKU_HOST_DEVICE PathShape<Real> scan_horizons(const Profile& profile, const PathEnds<Real>& ends) {
    const GroundFold<Real> ground =
        profile.template fold<GroundFold>({1, profile.intervals()}, direct_ray(profile, ends));
    PathShape<Real> shape = shape_over(ground, ends, profile.unit_km());
    shape.zones = profile.zones();
    return shape;
}

} // namespace rikaku
