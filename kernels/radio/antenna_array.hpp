#pragma once

// ITU-R M.2101-0, Annex 1, section 5: a panel of elements whose beam is steered. The elements are fully correlated.

#include "rikaku/kernels/base/math.hpp"

#include <array>

namespace rikaku {

/// The azimuth is clockwise, and the elevation is positive upwards.
struct Direction {
    double azimuth_deg = 0;
    double elevation_deg = 0;
};

struct AntennaArray {
    int rows = 1;
    int columns = 1;
    // In the next two, the horizontal figure comes first.
    std::array<double, 2> spacing_wavelengths{0.5, 0.5};
    std::array<double, 2> element_beamwidth_deg{65, 65};
    double element_gain_dbi = 5;
    double front_to_back_db = 30; ///< Both Am and SLA.
    double downtilt_deg = 0;
    // The beam's angles are uniform within these ranges, in the tilted panel's frame.
    std::array<double, 2> beam_azimuth_deg{};
    std::array<double, 2> beam_elevation_deg{};

    double peak_dbi() const { return element_gain_dbi + to_db(rows * columns); }

    /// Turns a direction against the horizon and the panel's bearing into the tilted panel's frame.
    Direction in_panel_frame(Direction path) const;
    /// Both directions are in the panel's frame.
    double gain_dbi(Direction path, Direction beam) const;

    // The parts of that gain.

    double element_dbi(Direction path) const;
    /// The phase steps from column to column and from row to row, in turns.
    std::array<double, 2> phase_steps(Direction direction) const;
};

/// The gain, as a ratio, of `count` elements in a line whose phases differ by `step` turns.
double array_factor(int count, double step);

} // namespace rikaku
