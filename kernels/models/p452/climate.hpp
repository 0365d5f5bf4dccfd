#pragma once

// ITU-R P.452-18: the radio climate of a path, and the time percentage.

#include "rikaku/kernels/profile/path_shape.hpp"

namespace rikaku::p452 {

inline constexpr double least_frequency_ghz = 0.1;
inline constexpr double greatest_frequency_ghz = 50;
/// No path has a smaller beta0: mu1 is at least 10^-0.85, and 4.17 mu1^1.3 is then 0.327.
inline constexpr double least_beta0_percent = 0.32;

/// The Recommendation's approximation to the normal quantile, for a share of at most 0.5.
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
    double scatter_gain_db;

    RIKAKU_HOST_DEVICE bool is_median() const { return percent >= 50; }
};

inline TimeShare make_time_share(double percent) {
    const double log_ratio = std::log10(percent / 50);
    return {percent, log_ratio, normal_quantile(percent / 100), 10.1 * pow(-log_ratio, 0.7)};
}

template <class Real>
struct Climate {
    Real tau;
    Real log_beta0; ///< log10 of the percentage of time with strong super-refraction.
};

template <class Real>
RIKAKU_LANEWISE Climate<Real> path_climate(const PathZones<Real>& zones, const Real& latitude_deg) {
    const Real tau = 1 - bounded_exp(Real(-4.12e-4) * pow(zones.longest_inland_km, Real(2.41)));
    const Real land = exp10(max(Real(-30), -zones.longest_land_km / (16 - Real(6.6) * tau)));
    const Real log_mu1 = min(Real(0), Real(0.2) * log10(land + exp10(-5 * (Real(0.496) + Real(0.354) * tau))));
    const Real latitude = abs(latitude_deg);
    return {tau, select(latitude > Real(70), Real(log10(4.17)) + Real(1.3) * log_mu1,
                        Real(1.67) - Real(0.015) * latitude + (Real(0.065) + Real(0.0176) * latitude) * log_mu1)};
}

} // namespace rikaku::p452
