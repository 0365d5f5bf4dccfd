#pragma once

#include "rikaku/kernels/geodesy/geodesic.hpp"

namespace rikaku {

/// The effective Earth radius that is exceeded for beta0 percent of the time (ITU-R P.452).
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

    RIKAKU_HOST_DEVICE Real slant_km() const { return sqrt(square(distance_km) + square((tx_m - rx_m) / 1000)); }
};

/// How a path leaves one of its ends.
template <class Real>
struct Horizon {
    Real distance_km;
    Real slope; ///< The tangent of the elevation.

    RIKAKU_HOST_DEVICE Real elevation_mrad() const { return 1000 * std::atan(slope); }
};

/// The Bullington edges of the real and of the smoothed profile, as the diffraction parameter nu at a
/// wavelength of 1 m.
template <class Real>
struct BullingtonEdges {
    Real terrain;
    Real smooth;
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
    int kinds; ///< The union of the `cell` bits met on the way.
};

/// All that the models need from a profile. P.452 fills everything but `ridge_loss_db`, and none of that
/// depends on the frequency. The ridge model fills that, the horizons' slopes and `zones`.
template <class Real>
struct PathShape {
    Horizon<Real> tx_horizon;
    Horizon<Real> rx_horizon;
    /// How much steeper than the direct ray the ground's highest point stands, seen from the transmitter.
    /// The path is trans-horizon if this is positive.
    Real obstruction_mrad;
    BullingtonEdges<Real> median_edges;
    BullingtonEdges<Real> beta_edges;
    HeightPair<Real> diffraction_heights; ///< Above the smooth Earth of the diffraction model.
    HeightPair<Real> ducting_heights;     ///< Above that of the ducting model.
    Real roughness_m;
    PathZones<Real> zones;
    Real ridge_loss_db;
};

/// The shape of a path with nothing in its way.
template <class Real>
RIKAKU_HOST_DEVICE PathShape<Real> open_shape(const PathEnds<Real>& ends) {
    PathShape<Real> shape{};
    shape.tx_horizon.slope = direct_ray_slope(ends.rx_m - ends.tx_m, ends.distance_km, ends.radius_km);
    shape.rx_horizon.slope = direct_ray_slope(ends.tx_m - ends.rx_m, ends.distance_km, ends.radius_km);
    return shape;
}

} // namespace rikaku
