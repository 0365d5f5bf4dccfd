#pragma once

// Measured cuts through an antenna's pattern, and how they become the curves that the engine reads.

#include "rikaku/scenarios/patterns/antenna_entry.hpp"
#include "rikaku/scenarios/text/faults.hpp"

#include <algorithm>
#include <array>
#include <filesystem>
#include <map>

namespace rikaku {

using CurvePoints = std::vector<std::array<double, 2>>;

/// Straight in dB between the points, and flat before the first and beyond the last.
std::vector<PatternPiece> pieces_through(const CurvePoints& points);

struct Cut {
    Location where;
    bool is_vertical = false;
    bool is_cross_polar = false;
    /// Degrees from -360 to 360, positive clockwise from above or upwards, and dB. In the file's order.
    CurvePoints points;

    double greatest_db() const;
    /// Adds a fault unless it has as many points as its file states.
    void check_count(double stated, Faults& faults) const;
};

/// Several cuts of one kind, for other frequencies or polarisations, give their greatest gain at each angle.
/// `stated_tilt_deg` is only compared with the vertical cut.
AntennaClass class_of_cuts(std::vector<Cut> cuts, const Location& file, double stated_tilt_deg, Faults& faults);

} // namespace rikaku
