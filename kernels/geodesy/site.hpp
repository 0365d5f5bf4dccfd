#pragma once

#include "rikaku/kernels/base/math.hpp"

namespace rikaku {

inline constexpr double wgs84_radius_km = 6378.137;
inline constexpr double wgs84_flattening = 1 / 298.257223563;
inline constexpr double wgs84_eccentricity2 = wgs84_flattening * (2 - wgs84_flattening);
/// The radius that the propagation models use.
inline constexpr double earth_radius_km = 6371;

struct LatLon {
    double lat_deg = 0;
    double lon_deg = 0;
};

template <class Real>
struct Vector3 {
    Real x, y, z;
};

template <class Real>
RIKAKU_LANEWISE Vector3<Real> operator+(const Vector3<Real>& a, const Vector3<Real>& b) {
    return {a.x + b.x, a.y + b.y, a.z + b.z};
}
template <class Real>
RIKAKU_LANEWISE Vector3<Real> operator-(const Vector3<Real>& a, const Vector3<Real>& b) {
    return {a.x - b.x, a.y - b.y, a.z - b.z};
}
template <class Real>
RIKAKU_LANEWISE Vector3<Real> operator*(const Vector3<Real>& a, const Real& factor) {
    return {a.x * factor, a.y * factor, a.z * factor};
}
template <class Real>
RIKAKU_LANEWISE Real dot(const Vector3<Real>& a, const Vector3<Real>& b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}
template <class To, class From>
RIKAKU_LANEWISE Vector3<To> convert(const Vector3<From>& a) {
    return {To(a.x), To(a.y), To(a.z)};
}

/// A place on the ellipsoid, with all the trigonometry that paths from it need done once.
struct Site {
    LatLon place;
    Vector3<double> position_km; ///< Earth-centred, at height 0.
    double sin_lat, cos_lat, sin_lon, cos_lon;
    double lat_rad_per_km;
    double lon_rad_per_km;
    double meridian_growth; ///< The meridian radius's relative change for a radian of latitude.

    RIKAKU_HOST_DEVICE Vector3<double> east() const { return {-sin_lon, cos_lon, 0}; }
    RIKAKU_HOST_DEVICE Vector3<double> north() const { return {-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat}; }
    RIKAKU_HOST_DEVICE Vector3<double> up() const { return {cos_lat * cos_lon, cos_lat * sin_lon, sin_lat}; }
};

/// For a caller that knows the sines and cosines already.
RIKAKU_HOST_DEVICE inline Site make_site(LatLon place, double sin_lat, double cos_lat, double sin_lon, double cos_lon) {
    Site site{place, {}, sin_lat, cos_lat, sin_lon, cos_lon};
    const double w2 = 1 - wgs84_eccentricity2 * square(site.sin_lat);
    const double normal_km = wgs84_radius_km / sqrt(w2);
    const double parallel_km = normal_km * site.cos_lat;
    site.position_km = {parallel_km * site.cos_lon, parallel_km * site.sin_lon,
                        normal_km * (1 - wgs84_eccentricity2) * site.sin_lat};
    site.lat_rad_per_km = w2 / (normal_km * (1 - wgs84_eccentricity2));
    site.lon_rad_per_km = 1 / parallel_km;
    site.meridian_growth = 3 * wgs84_eccentricity2 * site.sin_lat * site.cos_lat / w2;
    return site;
}

RIKAKU_HOST_DEVICE inline Site make_site(LatLon place) {
    const double lat = place.lat_deg * radians_per_degree;
    const double lon = place.lon_deg * radians_per_degree;
    return make_site(place, std::sin(lat), std::cos(lat), std::sin(lon), std::cos(lon));
}

/// The site at the first's latitude and the second's longitude. It needs no trigonometry.
RIKAKU_HOST_DEVICE inline Site site_between(const Site& on_parallel, const Site& on_meridian) {
    Site site = on_parallel;
    site.place.lon_deg = on_meridian.place.lon_deg;
    site.sin_lon = on_meridian.sin_lon;
    site.cos_lon = on_meridian.cos_lon;
    site.position_km.x = site.cos_lon / site.lon_rad_per_km;
    site.position_km.y = site.sin_lon / site.lon_rad_per_km;
    return site;
}

/// The longitude that names the same meridian and lies within 180 degrees of `near_deg`.
RIKAKU_HOST_DEVICE inline double unwrap_lon(double lon_deg, double near_deg) {
    return lon_deg - 360 * floor((lon_deg - near_deg + 180) / 360);
}

} // namespace rikaku
