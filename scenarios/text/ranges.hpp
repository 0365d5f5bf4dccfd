#pragma once

// The values that input may take. They are checked here, at the edge, and trusted inside.

#include "rikaku/kernels/base/math.hpp"

#include <fmt/format.h>

#include <string>
#include <string_view>

namespace rikaku {

struct Allowed {
    double least;
    double greatest;
    std::string_view unit;

    bool contains(double value) const { return value >= least && value <= greatest; }
    std::string describe() const {
        return fmt::format("{:g} to {:g}{}{}", least, greatest, unit.empty() ? "" : " ", unit);
    }
};

namespace allowed {

/// Nearer the poles, paths bend too sharply on a latitude/longitude grid.
inline constexpr Allowed latitude{-84, 84, "degrees"};
inline constexpr Allowed longitude{-180, 360, "degrees"};
inline constexpr Allowed grid_coordinate{-1e8, 1e8, "units of the crs"};
inline constexpr Allowed altitude{-500, 30000, "m above sea level"};
inline constexpr Allowed mast{0.1, 20000, "m above the ground"};
inline constexpr Allowed frequency{30, 350000, "MHz"};
inline constexpr Allowed bandwidth{0.001, 20000, "MHz"};
inline constexpr Allowed power{-100, 120, "dBm"};
inline constexpr Allowed level{-250, 50, "dBm"};
inline constexpr Allowed gain{-50, 100, "dBi"};
inline constexpr Allowed curve_gain{-200, 200, "dB"};
inline constexpr Allowed feeder{0, 100, "dB"};
inline constexpr Allowed bearing{-360, 360, "degrees"};
inline constexpr Allowed elevation{-90, 90, "degrees"};
inline constexpr Allowed off_axis{0, 180, "degrees"};
inline constexpr Allowed path_length{0.001, 1000, "km"};
inline constexpr Allowed delta_n{0, 150, "N-units/km"};
inline constexpr Allowed n0{200, 500, "N-units"};
inline constexpr Allowed time_percent{0.001, 50, "percent"};
inline constexpr Allowed temperature{-70, 60, "degrees Celsius"};
inline constexpr Allowed pressure{300, 1100, "hPa"};
inline constexpr Allowed vapour{0, 50, "g/m3"};
inline constexpr Allowed rain_rate{0, 500, "mm/h"};
inline constexpr Allowed log_k{-12, -1, ""};
inline constexpr Allowed dn75{0, 200, "N-units"};
inline constexpr Allowed noise_figure{0, 50, "dB"};
inline constexpr Allowed noise_temperature{1, 10000, "K"};
inline constexpr Allowed ratio{-150, 150, "dB"};
inline constexpr Allowed loss{0, 500, "dB"};
inline constexpr Allowed relaxation{-100, 100, "dB"};
inline constexpr Allowed cancellation{0, 200, "dB"};
inline constexpr Allowed fade{0, 100, "dB"};

} // namespace allowed

/// Stands for a value that was at fault.
inline constexpr double unread = std::numeric_limits<double>::quiet_NaN();

/// Whether two coordinates make sense only the other way round.
inline bool look_swapped(double lat_deg, double lon_deg) {
    return abs(lat_deg) > 90 && allowed::longitude.contains(lat_deg) && abs(lon_deg) <= 90;
}

} // namespace rikaku
