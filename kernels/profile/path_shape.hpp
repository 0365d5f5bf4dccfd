#pragma once

#include "rikaku/kernels/geodesy/geodesic.hpp"

namespace rikaku {

/// The effective Earth radius that is exceeded for beta0 percent of the time, in ITU-R P.452 and P.1812.
inline constexpr double beta_radius_km = 3 * earth_radius_km;

/// What is known of a path before its terrain is read.
template <class Real>
struct PathEnds {
    Real distance_km;
    Real tx_m; ///< Above sea level, as is `rx_m`.
    Real rx_m;
    Real tx_mast_m; ///< Above the ground, as is `rx_mast_m`.
    Real rx_mast_m;
    Real radius_km; ///< The median effective Earth radius.
    Real latitude_deg;
    Real n0;

    RIKAKU_LANEWISE Real slant_km() const { return sqrt(square(distance_km) + square((tx_m - rx_m) / 1000)); }
};

/// How a path leaves one of its ends.
template <class Real>
struct Horizon {
    Real distance_km;
    Real slope; ///< The tangent of the elevation.

    RIKAKU_LANEWISE Real elevation_mrad() const { return 1000 * atan(slope); }
};

template <class Real>
struct HeightPair {
    Real tx_m;
    Real rx_m;
};

template <class Real>
struct PathZones {
    Real sea_share;
    Real longest_land_km;
    Real longest_inland_km;
    Real tx_coast_km; ///< Over land to the first sea on the path; the path's length if there is none.
    Real rx_coast_km;
    IntOf<Real> kinds; ///< The union of the `cell` bits met on the way.
};

/// What every model finds in a profile. A model that needs more derives its own shape from this.
template <class Real>
struct PathShape {
    Horizon<Real> tx_horizon;
    Horizon<Real> rx_horizon;
    /// How much steeper than the direct ray the ground's highest point stands, seen from the transmitter.
    /// The path is trans-horizon if this is positive.
    Real obstruction_mrad;
    Real rx_obstruction_mrad; ///< The same from the receiver.
    PathZones<Real> zones;
};

/// From the other end.
template <class Real>
RIKAKU_HOST_DEVICE PathEnds<Real> reversed(const PathEnds<Real>& ends) {
    return {ends.distance_km, ends.rx_m,      ends.tx_m,         ends.rx_mast_m,
            ends.tx_mast_m,   ends.radius_km, ends.latitude_deg, ends.n0};
}

template <class Real>
RIKAKU_HOST_DEVICE PathShape<Real> reversed(const PathShape<Real>& shape) {
    PathShape<Real> back{shape.rx_horizon, shape.tx_horizon, shape.rx_obstruction_mrad, shape.obstruction_mrad,
                         shape.zones};
    back.zones.tx_coast_km = shape.zones.rx_coast_km;
    back.zones.rx_coast_km = shape.zones.tx_coast_km;
    return back;
}

/// The shape of a path with nothing in its way.
template <class Real>
RIKAKU_HOST_DEVICE PathShape<Real> open_shape(const PathEnds<Real>& ends) {
    PathShape<Real> shape{};
    shape.tx_horizon.slope = direct_ray_slope(ends.rx_m - ends.tx_m, ends.distance_km, ends.radius_km);
    shape.rx_horizon.slope = direct_ray_slope(ends.tx_m - ends.rx_m, ends.distance_km, ends.radius_km);
    return shape;
}

} // namespace rikaku
