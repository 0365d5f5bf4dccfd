#pragma once

#include "rikaku/kernels/grid/grid_frame.hpp"

#include <cstdint>
#include <vector>

namespace rikaku {

/// No degree of latitude is shorter, nor a degree of longitude than this times the latitude's cosine.
inline constexpr double least_km_per_deg = 110.5;

struct Bounds {
    double south = 0;
    double west = 0;
    double north = 0;
    double east = 0;

    bool meets(const Bounds& other) const {
        return south <= other.north && other.south <= north && west <= other.east && other.west <= east;
    }
    Bounds shifted(double lon_deg) const { return {south, west + lon_deg, north, east + lon_deg}; }
    Bounds widened(double km) const;
    LatLon centre() const { return {(south + north) / 2, (west + east) / 2}; }
};

/// The ground that a study's paths can cross.
class StudyArea {
public:
    /// A station, and the length of the longest path that can end at it.
    struct End {
        LatLon place;
        double longest_path_km = 0;
    };

    /// Needs at least one end.
    explicit StudyArea(std::vector<End> ends);

    /// Longitudes may run past 180 degrees, so that the area is in one piece.
    const Bounds& bounds() const { return bounds_; }
    double centre_lon_deg() const { return centre_lon_deg_; }

    /// For each tile of the frame, whether it comes within `margin_km` of a possible path.
    std::vector<std::uint8_t> tiles_within(const GridFrame& frame, double margin_km) const;

private:
    std::vector<End> ends_;
    Bounds bounds_;
    double centre_lon_deg_ = 0;
};

} // namespace rikaku
