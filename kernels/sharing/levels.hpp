#pragma once

// The bins of a sharing study's histograms. A histogram holds the mean number of transmitting devices at each level.
// Levels are in dB over the victim's reference level, which is usually its noise.

#include "rikaku/kernels/base/math.hpp"

namespace rikaku::level {

inline constexpr int bins_per_db = 4;
inline constexpr int bin_count = 1280;
/// The lowest bin also takes all weaker devices, as the number of devices at its own level that give the same power.
inline constexpr int lowest_db = -140;

inline double db_of(int bin) { return lowest_db + double(bin) / bins_per_db; }

/// How much of a level that lies `fraction` of the way between two bins goes to the upper one. This keeps its power.
inline double upper_share(double fraction) {
    constexpr double half_step = std::numbers::ln10 / (20 * bins_per_db);
    return fraction * (1 - half_step * (1 - fraction));
}

} // namespace rikaku::level
