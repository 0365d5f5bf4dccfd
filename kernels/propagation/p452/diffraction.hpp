#pragma once

// ITU-R P.452-18: diffraction by the delta-Bullington method.

#include "rikaku/kernels/propagation/carrier.hpp"
#include "rikaku/kernels/propagation/knife_edge.hpp"
#include "rikaku/kernels/scan/path_shape.hpp"
#include "rikaku/kernels/scan/smooth_earth.hpp"

namespace rikaku::p452 {

/// A path over the smoothed Earth.
template <class Real>
struct SmoothPath {
    Real distance_km;
    HeightPair<Real> heights;
    Real sea_share;
    Real wavelength_m;
    Real cbrt_frequency;
    Real land_admittance;
    Real sea_admittance;
};

template <class Real>
RIKAKU_HOST_DEVICE SmoothPath<Real> smooth_path(const PathEnds<Real>& ends, const PathShape<Real>& shape,
                                                const Carrier& carrier, Polarization polarization) {
    // A circular or unknown polarisation is taken as vertical.
    const Admittance& ground = polarization == Polarization::horizontal ? carrier.horizontal : carrier.vertical;
    // The Recommendation rounds the speed of light.
    return {ends.distance_km,
            shape.diffraction_heights,
            shape.zones.sea_share,
            Real(0.2998) / Real(carrier.frequency_ghz),
            Real(carrier.cbrt_frequency),
            Real(ground.land),
            Real(ground.sea)};
}

template <class Real>
RIKAKU_HOST_DEVICE Real bullington_loss_db(Real nu, Real distance_km) {
    const Real edge_db = knife_edge_loss_db(nu);
    return edge_db + (1 - std::exp(-edge_db / 6)) * (10 + Real(0.02) * distance_km);
}

template <class Real>
RIKAKU_HOST_DEVICE Real height_gain_db(Real y) {
    if (y > 2) {
        return Real(17.6) * sqrt(y - Real(1.1)) - 5 * log10(y - Real(1.1)) - 8;
    }
    return 20 * log10(y + Real(0.1) * y * y * y);
}

/// The first term of the residue series, over one kind of ground.
template <class Real>
RIKAKU_HOST_DEVICE Real first_term_over_db(const SmoothPath<Real>& path, Real cbrt_radius, Real admittance) {
    const Real k2 = square(admittance / cbrt_radius);
    const Real b = (1 + k2 * (Real(1.6) + Real(0.67) * k2)) / (1 + k2 * (Real(4.5) + Real(1.53) * k2));
    const Real x = Real(21.88) * b * path.cbrt_frequency / square(cbrt_radius) * path.distance_km;
    const Real y_per_m = Real(0.9575) * square(b * path.cbrt_frequency) / cbrt_radius;
    const Real distance_db =
        x >= Real(1.6) ? 11 + 10 * log10(x) - Real(17.6) * x : -20 * log10(x) - Real(5.6488) * std::pow(x, Real(1.425));
    const Real least_gain_db = 2 + 10 * log10(k2);
    return -distance_db - max(least_gain_db, height_gain_db(y_per_m * path.heights.tx_m)) -
           max(least_gain_db, height_gain_db(y_per_m * path.heights.rx_m));
}

template <class Real>
RIKAKU_HOST_DEVICE Real first_term_db(const SmoothPath<Real>& path, Real radius_km) {
    const Real cbrt_radius = std::pow(radius_km, Real(1.0 / 3));
    const Real land_db = path.sea_share < 1 ? first_term_over_db(path, cbrt_radius, path.land_admittance) : 0;
    const Real sea_db = path.sea_share > 0 ? first_term_over_db(path, cbrt_radius, path.sea_admittance) : 0;
    return blend(land_db, sea_db, path.sea_share);
}

template <class Real>
RIKAKU_HOST_DEVICE Real spherical_earth_loss_db(const SmoothPath<Real>& path, Real radius_km) {
    const Real d = path.distance_km;
    const Real grazing_radius_km = 500 * square(d / (sqrt(path.heights.tx_m) + sqrt(path.heights.rx_m)));
    if (grazing_radius_km >= radius_km) {
        return first_term_db(path, radius_km);
    }
    const Real d1 = d * (1 + least_clearance_place(path.heights, d, radius_km)) / 2;
    const Real d2 = d - d1;
    const Real clearance_m = ((path.heights.tx_m - 500 * square(d1) / radius_km) * d2 +
                              (path.heights.rx_m - 500 * square(d2) / radius_km) * d1) /
                             d;
    const Real required_m = Real(17.456) * sqrt(d1 * d2 * path.wavelength_m / d);
    if (clearance_m >= required_m || required_m <= 0) {
        return 0;
    }
    return (1 - clearance_m / required_m) * max(Real(0), first_term_db(path, grazing_radius_km));
}

template <class Real>
RIKAKU_HOST_DEVICE Real diffraction_loss_db(const SmoothPath<Real>& path, const BullingtonEdges<Real>& edges,
                                            Real radius_km) {
    const Real scale = inverse_sqrt(path.wavelength_m);
    const Real terrain_db = bullington_loss_db(edges.terrain * scale, path.distance_km);
    const Real sphere_db = spherical_earth_loss_db(path, radius_km);
    if (sphere_db <= 0) {
        return terrain_db;
    }
    return terrain_db + max(Real(0), sphere_db - bullington_loss_db(edges.smooth * scale, path.distance_km));
}

} // namespace rikaku::p452
