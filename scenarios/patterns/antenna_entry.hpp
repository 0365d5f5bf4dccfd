#pragma once

#include "rikaku/kernels/radio/antenna_array.hpp"
#include "rikaku/kernels/radio/pattern.hpp"
#include "rikaku/kernels/radio/reference_patterns.hpp"

#include <optional>
#include <string>
#include <vector>

namespace rikaku {

inline constexpr double usual_frequency_mhz = 10000;

/// An antenna's curves for one range of peak gains.
struct AntennaClass {
    using Formula = std::vector<PatternPiece> (*)(double peak_dbi, F699Range range);

    double peak_above_dbi = -infinity;
    double peak_up_to_dbi = infinity;
    bool relative = false; ///< The curves are in dB from the peak, not in dBi.
    Formula formula = nullptr;
    std::vector<PatternPiece> co;
    std::vector<PatternPiece> cross;
    std::optional<double> main_lobe_to_deg; ///< Inside this angle the curves say nothing, and F.699 fills in.
    Sides::Curves sides;
    Sides::Rear rear;
    bool only_below_1_ghz = false;
};

struct AntennaEntry {
    std::string origin;
    std::vector<AntennaClass> classes;
    bool is_built_in = false;
    std::optional<double> own_gain_dbi; ///< The peak gain that a pattern file gives.

    /// A deployment steers its beam. For any other station, `classes` holds its cuts with the beam at rest.
    std::optional<AntennaArray> array;

    /// The frequencies that it is meant for, if it says so.
    std::optional<std::array<double, 2>> band_mhz;

    /// Nothing if no class takes that peak gain. The default frequency stands for F.699's range of 1 to 70 GHz.
    std::optional<Pattern> pattern(double peak_dbi, double frequency_mhz = usual_frequency_mhz) const;
    /// Says that no class takes that peak gain, and which they do take.
    std::string refusal(double peak_dbi) const;
};

} // namespace rikaku
