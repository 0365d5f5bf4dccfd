#pragma once

#include "rikaku/kernels/radio/pattern.hpp"

#include <optional>
#include <string>
#include <vector>

namespace rikaku {

/// An antenna's curves for one range of peak gains.
struct AntennaClass {
    using Formula = std::vector<PatternPiece> (*)(double peak_dbi);

    double peak_above_dbi = -infinity;
    double peak_up_to_dbi = infinity;
    bool relative = false; ///< The curves are in dB from the peak, not in dBi.
    Formula formula = nullptr;
    std::vector<PatternPiece> co;
    std::vector<PatternPiece> cross;
    std::optional<double> main_lobe_to_deg; ///< Inside this angle the curves say nothing, and F.699 fills in.
    Sides::Curves sides;
};

struct AntennaEntry {
    std::string origin;
    std::vector<AntennaClass> classes;
    bool is_built_in = false;
    std::optional<double> own_gain_dbi; ///< The peak gain that a pattern file gives.

    /// Nothing if no class takes that peak gain.
    std::optional<Pattern> pattern(double peak_dbi) const;
    /// Says that no class takes that peak gain, and which they do take.
    std::string refusal(double peak_dbi) const;
};

} // namespace rikaku
