#pragma once

#include "rikaku/kernels/grid/grid_frame.hpp"

namespace rikaku {

/// No degree of latitude is shorter, nor a degree of longitude than this times the latitude's cosine.
inline constexpr double least_km_per_deg = 110.5;

struct Bounds {
    double south = 0;
    double west = 0;
    double north = 0;
    double east = 0;

    static Bounds empty() { return {infinity, infinity, -infinity, -infinity}; }
    void include(LatLon place) {
        *this = {min(south, place.lat_deg), min(west, place.lon_deg), max(north, place.lat_deg),
                 max(east, place.lon_deg)};
    }
    void include_box(const Bounds& other) {
        include(LatLon{other.south, other.west});
        include(LatLon{other.north, other.east});
    }
    RIKAKU_HOST_DEVICE bool holds(LatLon place) const {
        return place.lat_deg >= south && place.lat_deg <= north && place.lon_deg >= west && place.lon_deg <= east;
    }
    /// It is empty if they do not meet.
    Bounds within(const Bounds& other) const {
        return {max(south, other.south), max(west, other.west), min(north, other.north), min(east, other.east)};
    }
    bool is_empty() const { return south >= north || west >= east; }
    bool meets(const Bounds& other) const {
        return south <= other.north && other.south <= north && west <= other.east && other.west <= east;
    }
    Bounds shifted(double lon_deg) const { return {south, west + lon_deg, north, east + lon_deg}; }
    /// The same ground, with its middle within 180 degrees of that longitude.
    Bounds moved_near(double lon_deg) const {
        return shifted(unwrap_lon(centre().lon_deg, lon_deg) - centre().lon_deg);
    }
    Bounds widened(double km) const {
        const double lat_deg = km / least_km_per_deg;
        const double poleward_deg = min(88.0, max(abs(south), abs(north)) + lat_deg);
        const double lon_deg = lat_deg / std::cos(poleward_deg * radians_per_degree);
        return {max(-90.0, south - lat_deg), west - lon_deg, min(90.0, north + lat_deg), east + lon_deg};
    }
    LatLon centre() const { return {(south + north) / 2, (west + east) / 2}; }
};

inline Bounds bounds_around(LatLon centre, double radius_km) {
    return Bounds{centre.lat_deg, centre.lon_deg, centre.lat_deg, centre.lon_deg}.widened(radius_km);
}

/// The ground that a picture of those places shows. It has a rim, and is not much longer than it is wide.
inline Bounds picture_bounds(const Bounds& places) {
    constexpr double most_rim_km = 50;
    const double km_per_lon_deg = least_km_per_deg * std::cos(places.centre().lat_deg * radians_per_degree);
    const double height_km = (places.north - places.south) * least_km_per_deg;
    const double width_km = (places.east - places.west) * km_per_lon_deg;
    const auto rim_km = [](double own_km, double other_km) {
        return min(most_rim_km, 1 + 0.06 * max(own_km, other_km) + max(0.0, 0.6 * other_km - own_km) / 2);
    };
    const double lat_deg = rim_km(height_km, width_km) / least_km_per_deg;
    const double lon_deg = rim_km(width_km, height_km) / km_per_lon_deg;
    return {places.south - lat_deg, places.west - lon_deg, places.north + lat_deg, places.east + lon_deg};
}

/// The outer edges of a frame's cells.
inline Bounds bounds_of(const GridFrame& frame) {
    const LatLon first = frame.place_of(-0.5, -0.5);
    const LatLon last = frame.place_of(frame.columns - 0.5, frame.rows - 0.5);
    return {last.lat_deg, first.lon_deg, first.lat_deg, last.lon_deg};
}

/// A frame over the bounds whose cells are square on the ground at its middle.
inline GridFrame frame_of_shape(const Bounds& bounds, int longer_side) {
    const double height = bounds.north - bounds.south;
    const double width = bounds.east - bounds.west;
    const double aspect = width * std::cos(bounds.centre().lat_deg * radians_per_degree) / height;
    const int columns = max(2, to_int(longer_side * min(1.0, aspect)));
    const int rows = max(2, to_int(longer_side / max(1.0, aspect)));
    return {{bounds.north - height / rows / 2, bounds.west + width / columns / 2},
            columns / width,
            rows / height,
            columns,
            rows};
}

} // namespace rikaku
