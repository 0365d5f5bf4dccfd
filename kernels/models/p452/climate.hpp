#pragma once

// ITU-R P.452: the radio climate of a path. model.hpp says to which revision the equation numbers belong.

#include "rikaku/kernels/models/common/time_share.hpp"
#include "rikaku/kernels/profile/path_shape.hpp"

namespace rikaku::p452 {

/// No path has a smaller beta0: mu1 is at least 10^-0.85, and 4.17 mu1^1.3 is then 0.327.
inline constexpr double least_beta0_percent = 0.32;

template <class Real>
struct Climate {
    Real tau;       ///< From 0 for a path without inland ground to 1 for a long inland path: equation (3a).
    Real log_beta0; ///< log10 of the percentage of time with strong super-refraction.
};

/// Works out beta0 from the latitude and from the longest stretches of land and of inland ground.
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
