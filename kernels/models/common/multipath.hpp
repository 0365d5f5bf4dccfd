#pragma once

// Multipath fading of a wanted path, by the Rayleigh formula of Japanese practice (MIC FPU 2012, reference 9).

#include "rikaku/kernels/base/math.hpp"

#include <cstdint>

namespace rikaku {

enum class FadingGround : std::uint8_t { mountain, plain, sea };

/// The coefficient Q. Over mountains it does not depend on the path's mean height.
RIKAKU_HOST_DEVICE inline double rayleigh_coefficient(FadingGround ground, double path_height_m) {
    if (ground == FadingGround::mountain) {
        return 2.1e-9;
    }
    if (ground == FadingGround::plain) {
        return path_height_m < 100 ? 2.35e-8 / std::cbrt(path_height_m) : 5.1e-9;
    }
    return path_height_m < 100 ? 3.7e-6 / path_height_m : 3.7e-7 / sqrt(path_height_m);
}

/// The margin with which a path is out for no more than `outage_share` of the time. It is never under 5 dB.
RIKAKU_HOST_DEVICE inline double rayleigh_margin_db(double coefficient, double frequency_ghz, double distance_km,
                                                    double outage_share) {
    const double chance_of_fading = coefficient * std::pow(frequency_ghz / 4, 1.2) * std::pow(distance_km, 3.5);
    return max(5.0, to_db(2 * chance_of_fading / outage_share));
}

} // namespace rikaku
