#pragma once

#include "rikaku/kernels/geodesy/site.hpp"

namespace rikaku {

struct Pointing {
    double azimuth_deg;
    double elevation_deg; ///< It is negative if the satellite is below the horizon.
};

/// From a station to a geostationary satellite, without refraction.
inline Pointing geostationary_pointing(LatLon place, double height_m, double satellite_lon_deg) {
    constexpr double orbit_km = 42164;
    const Site site = make_site(place);
    const Vector3<double> satellite = make_site({0, satellite_lon_deg}).up() * orbit_km;
    const Vector3<double> ray = satellite - site.position_km - site.up() * (height_m / 1000);
    const double east = dot(ray, site.east());
    const double north = dot(ray, site.north());
    return {unwrap_lon(std::atan2(east, north) / radians_per_degree, 180),
            std::atan2(dot(ray, site.up()), std::hypot(east, north)) / radians_per_degree};
}

} // namespace rikaku
