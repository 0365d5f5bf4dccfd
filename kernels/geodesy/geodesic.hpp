#pragma once

#include "rikaku/kernels/geodesy/site.hpp"

namespace rikaku {

/// A horizontal unit vector.
struct Bearing {
    double east = 0;
    double north = 1;
};

RIKAKU_HOST_DEVICE inline Bearing bearing_of(double azimuth_deg) {
    return {std::sin(azimuth_deg * radians_per_degree), std::cos(azimuth_deg * radians_per_degree)};
}

/// The shortest line between two sites. Each bearing points at the other end.
struct Geodesic {
    double distance_km = 0;
    Bearing from_start;
    Bearing from_end;
};

RIKAKU_HOST_DEVICE inline Bearing bearing_along(const Site& site, const Vector3<double>& chord) {
    const double east = dot(chord, site.east());
    const double north = dot(chord, site.north());
    const double scale = inverse_sqrt(square(east) + square(north));
    return {east * scale, north * scale};
}

/// The WGS 84 geodesic without iteration or trigonometry: the arc over the chord, bent as the ellipsoid
/// is at the two ends. At 200 km it is within a millimetre and 1e-6 rad of the exact one.
RIKAKU_HOST_DEVICE inline Geodesic geodesic_between(const Site& start, const Site& end) {
    const Vector3<double> chord = end.position_km - start.position_km;
    const double chord2 = dot(chord, chord);
    if (chord2 < 1e-14) {
        return {};
    }
    const double bend2 = square(dot(chord, end.up() - start.up())) / chord2;
    return {sqrt(chord2) * (1 + bend2 * (1.0 / 24 + bend2 * (3.0 / 640))), bearing_along(start, chord),
            bearing_along(end, chord * -1.0)};
}

RIKAKU_HOST_DEVICE inline double effective_radius_km(double delta_n) { return earth_radius_km * 157 / (157 - delta_n); }

/// The tangent of the elevation at which a ray leaves for a point `rise_m` higher.
template <class Real>
RIKAKU_LANEWISE Real direct_ray_slope(const Real& rise_m, const Real& distance_km, const Real& radius_km) {
    return rise_m / (1000 * distance_km) - distance_km / (2 * radius_km);
}

/// The unit vector (east, north, up) on a bearing, at the elevation whose tangent is `slope`.
template <class Real>
RIKAKU_HOST_DEVICE Vector3<Real> direction_of(const Bearing& bearing, Real slope) {
    const Real level = inverse_sqrt(1 + square(slope));
    return {Real(bearing.east) * level, Real(bearing.north) * level, slope * level};
}

/// The angle between two unit vectors, taken from their difference so that small angles keep their digits.
template <class Real>
RIKAKU_HOST_DEVICE Real angle_between_deg(const Vector3<Real>& a, const Vector3<Real>& b) {
    const Vector3<Real> gap = a - b;
    const Vector3<Real> sum = a + b;
    return std::atan(sqrt(dot(gap, gap) / max(dot(sum, sum), Real(1e-30)))) * Real(2 / radians_per_degree);
}

} // namespace rikaku
