#pragma once

// Gain curves whose shape follows from the peak gain.

#include "rikaku/kernels/radio/pattern.hpp"

#include <cstdint>
#include <vector>

namespace rikaku {

/// ITU-R F.699 has one curve for each of these ranges.
enum class F699Range : std::uint8_t { below_1_ghz, to_70_ghz, above_70_ghz };

inline F699Range f699_range_of(double frequency_mhz) {
    if (frequency_mhz < 1000) {
        return F699Range::below_1_ghz;
    }
    return frequency_mhz <= 70000 ? F699Range::to_70_ghz : F699Range::above_70_ghz;
}

/// ITU-R F.699, with the diameter estimated from the peak gain.
std::vector<PatternPiece> f699_curve(double peak_dbi, F699Range range = F699Range::to_70_ghz);

/// ITU-R F.1245, the mean of a dish's side lobes where F.699 gives their peaks. It is for sums of many interferers.
std::vector<PatternPiece> f1245_curve(double peak_dbi, F699Range range = F699Range::to_70_ghz);

/// ITU-R S.465 for a receiving earth station. Inside its least angle, where it defines nothing, F.699's main lobe and
/// first side lobe fill in.
std::vector<PatternPiece> s465_curve(double peak_dbi);

/// Japan's 18 GHz mask before the 2020 revision, for peaks over 20 and up to 46.3 dBi.
std::vector<PatternPiece> former_mic_18ghz_curve(double peak_dbi);

/// An envelope that starts at `start_deg`, continued inwards by F.699's curve wherever that is higher.
std::vector<PatternPiece> with_f699_main_lobe(const std::vector<PatternPiece>& envelope, double start_deg,
                                              double peak_dbi, double below_db);

} // namespace rikaku
