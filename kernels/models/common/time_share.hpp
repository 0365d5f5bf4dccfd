#pragma once

#include "rikaku/kernels/base/math.hpp"

namespace rikaku {

/// The normal quantile of a share of at most 0.5, as ITU-R P.452-17 (equation 172) and P.1812 approximate it.
template <class Real>
RIKAKU_LANEWISE Real normal_quantile(const Real& share) {
    const Real t = sqrt(-2 * log(share));
    return ((Real(0.010328) * t + Real(0.802853)) * t + Real(2.515516698)) /
               (((Real(0.001308) * t + Real(0.189269)) * t + Real(1.432788)) * t + 1) -
           t;
}

/// The share of the time for which a loss is not exceeded, with the terms that depend on it alone.
struct TimeShare {
    double percent;
    double log_ratio; ///< log10(percent / 50).
    double quantile;
    double scatter_gain_db; ///< Troposcatter's term for the time, in P.452 and P.1812.
    bool median = false;    ///< Whether `percent` is 50. A scan asks this, and must not compare doubles.

    RIKAKU_HOST_DEVICE bool is_median() const { return median; }
};

inline TimeShare make_time_share(double percent) {
    const double log_ratio = std::log10(percent / 50);
    return {percent, log_ratio, normal_quantile(percent / 100), 10.1 * pow(-log_ratio, 0.7), percent >= 50};
}

} // namespace rikaku
