#pragma once

// From a site, a bearing and a distance to another site. A GPU's own sine needs local memory, so none is called here.

#include "rikaku/kernels/geodesy/geodesic.hpp"

namespace rikaku {

/// A bearing, turned clockwise by an angle of at most half a turn.
RIKAKU_HOST_DEVICE inline Bearing turned(const Bearing& bearing, double angle_rad) {
    // The series are those of an eighth of the angle, which is then doubled three times.
    const double x = angle_rad / 8;
    const double x2 = x * x;
    double sine = x * (1 + x2 * (-1.0 / 6 + x2 * (1.0 / 120 + x2 * (-1.0 / 5040 + x2 * (1.0 / 362880)))));
    double cosine = 1 + x2 * (-0.5 + x2 * (1.0 / 24 + x2 * (-1.0 / 720 + x2 * (1.0 / 40320 - x2 * (1.0 / 3628800)))));
    for (int doubling = 0; doubling < 3; ++doubling) {
        const double doubled = 2 * sine * cosine;
        cosine = square(cosine) - square(sine);
        sine = doubled;
    }
    return {bearing.east * cosine + bearing.north * sine, bearing.north * cosine - bearing.east * sine};
}

/// The site that lies so far away on that bearing. At 200 km the distance is right to a metre.
RIKAKU_HOST_DEVICE inline Site site_towards(const Site& start, const Bearing& bearing, double distance_km) {
    // The way is a circle with the ellipsoid's curvature in that direction.
    const double curvature =
        square(bearing.north) * start.lat_rad_per_km + square(bearing.east) * start.lon_rad_per_km * start.cos_lat;
    const double arc2 = square(distance_km * curvature);
    const double ahead_km = distance_km * (1 + arc2 * (-1.0 / 6 + arc2 * (1.0 / 120)));
    const double down_km = square(distance_km) * curvature * (0.5 + arc2 * (-1.0 / 24 + arc2 * (1.0 / 720)));
    const Vector3<double> at = start.position_km +
                               (start.east() * bearing.east + start.north() * bearing.north) * ahead_km -
                               start.up() * down_km;
    const double level = sqrt(square(at.x) + square(at.y));
    const double upright = at.z * (1 / (1 - wgs84_eccentricity2));
    const double per_length = inverse_sqrt(square(level) + square(upright));
    const double sin_lon = at.y / level;
    const double cos_lon = at.x / level;
    const double turn = std::atan2(sin_lon * start.cos_lon - cos_lon * start.sin_lon,
                                   cos_lon * start.cos_lon + sin_lon * start.sin_lon);
    return make_site(
        {std::atan2(upright, level) * (1 / radians_per_degree), start.place.lon_deg + turn * (1 / radians_per_degree)},
        upright * per_length, level * per_length, sin_lon, cos_lon);
}

} // namespace rikaku
