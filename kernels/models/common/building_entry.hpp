#pragma once

// ITU-R P.2109-1: the loss between the inside of a building and its outside.

#include "rikaku/kernels/base/math.hpp"

#include <array>
#include <cstdint>

namespace rikaku {

enum class Building : std::uint8_t { none, traditional, thermally_efficient };

inline constexpr std::array<const char*, 3> building_names{"none", "traditional", "thermally-efficient"};

/// `z` is the normal quantile of the chance that the loss is less. The elevation is the path's, at the wall.
inline double building_entry_db(Building building, double frequency_ghz, double elevation_deg, double z) {
    if (building == Building::none) {
        return 0;
    }
    const double x = log10(frequency_ghz);
    const bool is_traditional = building == Building::traditional;
    const double a_db = is_traditional ? 12.64 + 3.72 * x + 0.96 * x * x + (9.6 + 2 * x) * z
                                       : 28.19 - 3 * x + 8.48 * x * x + (13.5 + 3.8 * x) * z;
    const double b_db = is_traditional ? 9.1 - 3 * x + (4.5 - 2 * x) * z : 27.8 - 2.9 * x + (9.4 - 2.1 * x) * z;
    return to_db(from_db(a_db + 0.212 * abs(elevation_deg)) + from_db(b_db) + from_db(-3));
}

} // namespace rikaku
