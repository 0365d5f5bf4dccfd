#pragma once

#include "rikaku/kernels/geodesy/geodesic.hpp"
#include "rikaku/kernels/grid/grid_frame.hpp"

#include <array>

namespace rikaku {

/// One grid coordinate along a path: a whole origin, which a float could not hold finely enough, plus a
/// quintic in the share of the way travelled.
struct TrackAxis {
    int origin = 0;
    std::array<float, 6> terms{};

    template <class Real>
    RIKAKU_LANEWISE Real offset_at(const Real& share) const {
        const Real high = Real(terms[3]) + share * (Real(terms[4]) + share * Real(terms[5]));
        return Real(terms[0]) + share * (Real(terms[1]) + share * (Real(terms[2]) + share * high));
    }
};

/// A geodesic in grid coordinates, cut into equal intervals. Over 200 km it stays within 1 m of the
/// exact line up to latitude 82 degrees.
struct Track {
    TrackAxis column;
    TrackAxis row;
    int intervals = 0;
};

/// A length within rounding of a whole number of steps takes that number.
RIKAKU_HOST_DEVICE inline int interval_count(double distance_km, double step_m) {
    return max(4, static_cast<int>(std::ceil(distance_km * 1000 / step_m - 1e-6)));
}

namespace detail {

/// A coordinate with its first and second derivative by the share of the way.
struct Motion {
    double value, speed, acceleration;
};

/// Hermite's quintic through two ends.
RIKAKU_HOST_DEVICE inline TrackAxis fit_axis(const Motion& start, const Motion& end) {
    const double origin = floor(start.value);
    const double gap = end.value - start.value - start.speed - start.acceleration / 2;
    const double speed_gap = end.speed - start.speed - start.acceleration;
    const double acceleration_gap = (end.acceleration - start.acceleration) / 2;
    return {static_cast<int>(origin),
            {float(start.value - origin), float(start.speed), float(start.acceleration / 2),
             float(10 * gap - 4 * speed_gap + acceleration_gap),
             float(-15 * gap + 7 * speed_gap - 2 * acceleration_gap),
             float(6 * gap - 3 * speed_gap + acceleration_gap)}};
}

// These two differentiate the geodesic's equations. `length_km` is negative at the far end, whose
// bearing points backwards.
RIKAKU_HOST_DEVICE inline Motion column_motion(const GridFrame& frame, const Site& site, const Bearing& bearing,
                                               double length_km) {
    const double turn = length_km * site.lon_rad_per_km;
    const double speed = turn * bearing.east * frame.columns_per_deg / radians_per_degree;
    return {frame.column_of(site.place.lon_deg), speed, 2 * speed * turn * bearing.north * site.sin_lat};
}

RIKAKU_HOST_DEVICE inline Motion row_motion(const GridFrame& frame, const Site& site, const Bearing& bearing,
                                            double length_km) {
    const double scale = -length_km * site.lat_rad_per_km * frame.rows_per_deg / radians_per_degree;
    const double bend = square(bearing.east) * site.sin_lat * site.lon_rad_per_km +
                        square(bearing.north) * site.meridian_growth * site.lat_rad_per_km;
    return {frame.row_of(site.place.lat_deg), scale * bearing.north, -scale * length_km * bend};
}

} // namespace detail

RIKAKU_HOST_DEVICE inline Track make_track(const GridFrame& frame, const Site& start, const Site& end,
                                           const Geodesic& line, int intervals) {
    return {detail::fit_axis(detail::column_motion(frame, start, line.from_start, line.distance_km),
                             detail::column_motion(frame, end, line.from_end, -line.distance_km)),
            detail::fit_axis(detail::row_motion(frame, start, line.from_start, line.distance_km),
                             detail::row_motion(frame, end, line.from_end, -line.distance_km)),
            intervals};
}

/// The place half way along a geodesic, within some metres.
RIKAKU_HOST_DEVICE inline LatLon midpoint_of(const Site& start, const Site& end, const Geodesic& line) {
    const double scale = line.distance_km / (8 * radians_per_degree);
    const double north = line.from_start.north * start.lat_rad_per_km + line.from_end.north * end.lat_rad_per_km;
    const double east = line.from_start.east * start.lon_rad_per_km + line.from_end.east * end.lon_rad_per_km;
    return {(start.place.lat_deg + end.place.lat_deg) / 2 + scale * north,
            (start.place.lon_deg + end.place.lon_deg) / 2 + scale * east};
}

} // namespace rikaku
