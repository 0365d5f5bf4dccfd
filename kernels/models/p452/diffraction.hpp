#pragma once

// ITU-R P.452, section 4.2: diffraction by the delta-Bullington method.

#include "rikaku/kernels/models/common/knife_edge.hpp"
#include "rikaku/kernels/models/p452/carrier.hpp"
#include "rikaku/kernels/models/p452/shape.hpp"
#include "rikaku/kernels/models/p452/smooth_earth.hpp"
#include "rikaku/kernels/profile/path_shape.hpp"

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

template <class Real, class Number>
RIKAKU_LANEWISE SmoothPath<Real> smooth_path(const PathEnds<Real>& ends, const Shape<Real>& shape,
                                             const TunedCarrier<Number>& carrier) {
    // The Recommendation rounds the speed of light.
    return {ends.distance_km,
            shape.diffraction_heights,
            shape.zones.sea_share,
            Real(0.2998) / Real(carrier.frequency_ghz),
            Real(carrier.cbrt_frequency),
            Real(carrier.ground.land),
            Real(carrier.ground.sea)};
}

/// The loss behind the single edge that stands for a whole profile: section 4.2.1, equation (21).
template <class Real>
RIKAKU_LANEWISE Real bullington_loss_db(const Real& nu, const Real& distance_km) {
    const Real edge_db = knife_edge_loss_db(nu);
    return edge_db + (1 - exp(-edge_db / 6)) * (10 + Real(0.02) * distance_km);
}

/// The height gain G(Y) of the first term. `y` is the normalised height times beta.
template <class Real>
RIKAKU_LANEWISE Real height_gain_db(const Real& y) {
    const auto is_high = y > Real(2);
    const Real decades = log10(select(is_high, y - Real(1.1), y + Real(0.1) * y * y * y));
    return select(is_high, Real(17.6) * sqrt(abs(y - Real(1.1))) - 5 * decades - 8, 20 * decades);
}

/// The first term of spherical-Earth diffraction over one kind of ground: equations (32) to (36).
template <class Real>
RIKAKU_LANEWISE Real first_term_over_db(const SmoothPath<Real>& path, const Real& cbrt_radius, const Real& admittance) {
    const Real k2 = square(admittance / cbrt_radius);
    const Real b = (1 + k2 * (Real(1.6) + Real(0.67) * k2)) / (1 + k2 * (Real(4.5) + Real(1.53) * k2));
    const Real x = Real(21.88) * b * path.cbrt_frequency / square(cbrt_radius) * path.distance_km;
    const Real y_per_m = Real(0.9575) * square(b * path.cbrt_frequency) / cbrt_radius;
    const Real decades = log10(x);
    Real distance_db = 11 + 10 * decades - Real(17.6) * x;
    if (const auto is_short = x < Real(1.6); any(is_short)) {
        distance_db = select(is_short, -20 * decades - Real(5.6488) * exp10(Real(1.425) * decades), distance_db);
    }
    const Real least_gain_db = 2 + 10 * log10(k2);
    return -distance_db - max(least_gain_db, height_gain_db(y_per_m * path.heights.tx_m)) -
           max(least_gain_db, height_gain_db(y_per_m * path.heights.rx_m));
}

/// The first terms over land and over sea, mixed by the path's share of sea.
template <class Real>
RIKAKU_LANEWISE Real first_term_db(const SmoothPath<Real>& path, const Real& radius_km) {
    const Real cbrt_radius = pow(radius_km, Real(1.0 / 3));
    const Real land_db =
        any(path.sea_share < Real(1)) ? first_term_over_db(path, cbrt_radius, path.land_admittance) : Real(0);
    const Real sea_db =
        any(path.sea_share > Real(0)) ? first_term_over_db(path, cbrt_radius, path.sea_admittance) : Real(0);
    return land_db * (1 - path.sea_share) + sea_db * path.sea_share;
}

/// Section 4.2.2. In line of sight, the loss is the first term scaled by how much clearance the ray lacks.
template <class Real>
RIKAKU_LANEWISE Real spherical_earth_loss_db(const SmoothPath<Real>& path, const Real& radius_km) {
    const Real d = path.distance_km;
    const Real grazing_radius_km = 500 * square(d / (sqrt(path.heights.tx_m) + sqrt(path.heights.rx_m)));
    const auto is_in_sight = grazing_radius_km < radius_km;
    Real share(1);
    if (any(is_in_sight)) {
        const Real d1 = d * (1 + least_clearance_place(path.heights, d, radius_km)) / 2;
        const Real d2 = d - d1;
        const Real clearance_m = ((path.heights.tx_m - 500 * square(d1) / radius_km) * d2 +
                                  (path.heights.rx_m - 500 * square(d2) / radius_km) * d1) /
                                 d;
        const Real required_m = Real(17.456) * sqrt(d1 * d2 * path.wavelength_m / d);
        const auto is_clear = either(!(clearance_m < required_m), required_m <= Real(0));
        share = select(is_in_sight, select(is_clear, Real(0), 1 - clearance_m / required_m), share);
    }
    if (!any(share > Real(0))) {
        return Real(0);
    }
    const Real term_db = first_term_db(path, min(grazing_radius_km, radius_km));
    return select(is_in_sight, select(share > Real(0), share * max(Real(0), term_db), Real(0)), term_db);
}

/// Section 4.2.3: the Bullington loss of the terrain, plus what that method misses of a smooth Earth's loss.
template <class Real>
RIKAKU_LANEWISE Real diffraction_loss_db(const SmoothPath<Real>& path, const BullingtonEdges<Real>& edges,
                                         const Real& radius_km) {
    const Real scale = inverse_sqrt(path.wavelength_m);
    const Real terrain_db = bullington_loss_db(edges.terrain * scale, path.distance_km);
    const Real sphere_db = spherical_earth_loss_db(path, radius_km);
    if (!any(sphere_db > Real(0))) {
        return terrain_db;
    }
    return terrain_db + max(Real(0), sphere_db - bullington_loss_db(edges.smooth * scale, path.distance_km));
}

} // namespace rikaku::p452
