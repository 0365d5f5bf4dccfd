#pragma once

// ITU-R P.2108-1: the loss by the buildings and trees around one end of a path.

#include "rikaku/kernels/base/math.hpp"
#include "rikaku/kernels/models/common/knife_edge.hpp"

#include <array>
#include <cstdint>

namespace rikaku {

/// The terrestrial model does not apply to shorter paths.
inline constexpr double least_clutter_path_km = 0.25;
/// No path has more clutter loss than one of this length.
inline constexpr double full_clutter_path_km = 2;

/// Section 3.2, equations (3) to (6). `z` is the normal quantile of the share of places that have less loss.
template <class Real>
RIKAKU_HOST_DEVICE Real terrestrial_clutter_db(Real frequency_ghz, Real distance_km, Real z) {
    const Real log_f = log10(frequency_ghz);
    const Real long_path_db = -2 * log10(exp10(-5 * log_f - Real(12.5)) + exp10(Real(-16.5)));
    const Real a = exp10(Real(-0.2) * long_path_db);
    const auto uncapped_db = [&](Real km) {
        const Real b = exp10(Real(-0.2) * (Real(32.98) + Real(23.9) * log10(km) + 3 * log_f));
        return -5 * log10(a + b) + z * sqrt((16 * a + 36 * b) / (a + b));
    };
    return min(uncapped_db(distance_km), uncapped_db(Real(full_clutter_path_km)));
}

enum class ClutterType : std::uint8_t { water, open, suburban, urban, forest, dense_urban };

inline constexpr std::array<const char*, 6> clutter_type_names{"water", "open",   "suburban",
                                                               "urban", "forest", "dense-urban"};
inline constexpr std::array<double, 6> usual_clutter_heights_m{10, 10, 10, 15, 15, 20};

/// The surroundings of an antenna, for the height-gain model.
struct Surroundings {
    ClutterType type = ClutterType::open;
    double height_m = 10;
    double street_width_m = 27;
};

/// Section 3.1, equations (2a) to (2g): what an antenna loses against one at the top of the clutter.
inline double height_gain_loss_db(double frequency_ghz, double mast_m, const Surroundings& around) {
    const double depth_m = around.height_m - mast_m;
    if (depth_m <= 0) {
        return 0;
    }
    if (around.type == ClutterType::water || around.type == ClutterType::open) {
        return -(21.8 + 6.2 * log10(frequency_ghz)) * log10(mast_m / around.height_m);
    }
    const double angle_deg = atan(depth_m / around.street_width_m) / radians_per_degree;
    return knife_edge_loss_db(0.342 * sqrt(frequency_ghz * depth_m * angle_deg)) - 6.03;
}

} // namespace rikaku
