#pragma once

// Gain curves whose shape follows from the peak gain.

#include "rikaku/kernels/radio/pattern.hpp"

#include <vector>

namespace rikaku {

/// ITU-R F.699 for 1 to 70 GHz, with the diameter estimated from the peak gain.
std::vector<PatternPiece> f699_curve(double peak_dbi);

/// Japan's 18 GHz mask before the 2020 revision, for peaks over 20 and up to 46.3 dBi.
std::vector<PatternPiece> former_mic_18ghz_curve(double peak_dbi);

/// An envelope that starts at `start_deg`, continued inwards by F.699's curve wherever that is higher.
std::vector<PatternPiece> with_f699_main_lobe(const std::vector<PatternPiece>& envelope, double start_deg,
                                              double peak_dbi, double below_db);

} // namespace rikaku
