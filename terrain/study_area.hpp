#pragma once

#include "rikaku/kernels/grid/bounds.hpp"

#include <cstdint>
#include <vector>

namespace rikaku {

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

    /// Whether the area has all the ground that it would have with these ends too.
    bool holds(const GridFrame& frame, std::vector<End> more) const;

    /// For each tile of the frame, whether a picture of the area shows it.
    std::vector<std::uint8_t> pictured_tiles(const GridFrame& frame) const;

private:
    std::vector<std::uint8_t> tiles_near(const std::vector<End>& ends, const GridFrame& frame, double margin_km) const;

    std::vector<End> ends_;
    Bounds bounds_;
    Bounds of_ends_; ///< Without the room for paths that bow out.
    double centre_lon_deg_ = 0;
};

} // namespace rikaku
