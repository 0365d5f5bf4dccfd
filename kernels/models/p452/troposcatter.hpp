#pragma once

// ITU-R P.452, section 4.3: tropospheric scatter.

#include "rikaku/kernels/models/p452/carrier.hpp"
#include "rikaku/kernels/models/p452/climate.hpp"

namespace rikaku::p452 {

/// Adds troposcatter to the other mechanisms: ITU-R P.452-17, equation (64).
template <class Real>
RIKAKU_LANEWISE Real with_troposcatter_db(const Real& other_db, const Real& troposcatter_db) {
    return -soft_max(-other_db, -troposcatter_db, Real(5 / std::numbers::ln10));
}

/// Narrow beams light less of the air that scatters: ITU-R P.452-17, equation (45b).
template <class Real>
RIKAKU_LANEWISE Real coupling_loss_db(const Real& gain_sum_dbi) {
    return Real(0.051) * exp(Real(0.055) * gain_sum_dbi);
}

/// Equation (45) without its two terms that are never negative: the scatter angle and the antennas' coupling loss.
template <class Real, class Number>
RIKAKU_LANEWISE Real least_troposcatter_loss_db(const TunedCarrier<Number>& carrier, const TimeShare& time,
                                                const Real& distance_km, const Real& n0) {
    const Real log_f = Real(carrier.log_frequency);
    // Equation (45a).
    const Real frequency_db = 25 * log_f - Real(2.5) * square(log_f - Real(log10(2.0)));
    return 190 + frequency_db + 20 * log10(distance_km) - Real(0.15) * n0 +
           Real(carrier.scatter_gas_db_km) * distance_km - Real(time.scatter_gain_db);
}

/// Equation (45) without the antennas' coupling loss, which `PathLoss` adds once the gains are known.
template <class Real, class Number>
RIKAKU_LANEWISE Real path_troposcatter_loss_db(const TunedCarrier<Number>& carrier, const TimeShare& time,
                                               const PathEnds<Real>& ends, const Real& angular_distance_mrad) {
    return least_troposcatter_loss_db(carrier, time, ends.distance_km, ends.n0) + Real(0.573) * angular_distance_mrad;
}

} // namespace rikaku::p452
