#pragma once

// ITU-R P.452, equations (46) to (56): ducting and layer reflection.

#include "rikaku/kernels/models/p452/carrier.hpp"
#include "rikaku/kernels/models/p452/climate.hpp"
#include "rikaku/kernels/models/p452/shape.hpp"

namespace rikaku::p452 {

template <class Real>
struct DuctEnd {
    Real elevation_mrad;
    Real horizon_km;
    Real coast_km;
    Real height_m; ///< Above sea level.
};

/// The terms that belong to one end: its part of the angular distance (52), its site shielding (48), and its coupling
/// into a duct over the sea (49).
template <class Real, class Number>
RIKAKU_LANEWISE Real duct_end_loss_db(const DuctEnd<Real>& end, const TunedCarrier<Number>& carrier,
                                      const Real& sea_share, const Real& db_per_mrad) {
    const Real shielded_mrad = max(Real(0), end.elevation_mrad - Real(0.1) * end.horizon_km);
    Real loss_db = db_per_mrad * min(end.elevation_mrad, Real(0.1) * end.horizon_km);
    if (any(shielded_mrad > Real(0))) {
        loss_db = loss_db +
                  20 * log10(1 + Real(0.361) * shielded_mrad * sqrt(Real(carrier.frequency_ghz) * end.horizon_km)) +
                  Real(0.264) * shielded_mrad * Real(carrier.cbrt_frequency);
    }
    if (const auto couples = both(Real(0.75) <= sea_share, end.coast_km <= min(end.horizon_km, Real(5)));
        any(couples)) {
        const Real gain_db =
            6 * exp(Real(-0.25) * square(end.coast_km)) * falling_step(Real(0.07) * (end.height_m - 50));
        loss_db = loss_db - select(couples, gain_db, Real(0));
    }
    return loss_db;
}

/// log10 of beta, the percentage of time with ducting on this path: equations (54) to (56a). Beta itself underflows in
/// mountains.
template <class Real>
RIKAKU_LANEWISE Real log_duct_percent(const PathEnds<Real>& ends, const Shape<Real>& shape,
                                      const Climate<Real>& climate) {
    const Real d = ends.distance_km;
    const Real alpha = max(Real(-3.4), Real(-0.6) - Real(3.5e-9) * pow(d, Real(3.1)) * climate.tau);
    const Real reach = sqrt(shape.ducting_heights.tx_m) + sqrt(shape.ducting_heights.rx_m);
    const Real log_mu2 = min(Real(0), alpha * log10(500 * square(d / reach) / ends.radius_km));
    const Real between_km = min(d - shape.tx_horizon.distance_km - shape.rx_horizon.distance_km, Real(40));
    const Real log_mu3 =
        Real(-4.6e-5 / std::numbers::ln10) * max(Real(0), shape.roughness_m - 10) * (43 + 6 * between_km);
    return climate.log_beta0 + log_mu2 + log_mu3;
}

/// A(p), the part of the loss that varies with the time percentage: equation (53).
template <class Real>
RIKAKU_LANEWISE Real duct_variability_db(const Real& distance_km, const Real& log_beta, const TimeShare& time) {
    const Real spread = Real(9.51) - Real(4.8) * log_beta + Real(0.198) * square(log_beta);
    const Real gamma = Real(1.076) / pow(Real(2.0058) - log_beta, Real(1.012)) *
                       bounded_exp(Real(-1e-6) * spread * pow(distance_km, Real(1.13)));
    const Real log_ratio = Real(time.log_ratio) + Real(log10(50.0)) - log_beta;
    return -12 + (Real(1.2) + Real(0.0037) * distance_km) * log_ratio + 12 * exp10(gamma * log_ratio);
}

/// Lba of equation (46). It adds the fixed coupling losses (47), the losses within the duct (50), and gas.
template <class Real, class Number>
RIKAKU_LANEWISE Real ducting_loss_db(const TunedCarrier<Number>& carrier, const TimeShare& time,
                                     const PathEnds<Real>& ends, const Shape<Real>& shape, const DuctEnd<Real>& tx,
                                     const DuctEnd<Real>& rx, const Climate<Real>& climate) {
    const Real f = Real(carrier.frequency_ghz);
    const Real sea_share = shape.zones.sea_share;
    // Equations (51) and (47a).
    const Real db_per_mrad = Real(5e-5) * ends.radius_km * Real(carrier.cbrt_frequency);
    const Real long_wave_db = select(f < Real(0.5), Real(45.375) - 137 * f + Real(92.5) * square(f), Real(0));
    return Real(102.45) + 20 * log10(f * (tx.horizon_km + rx.horizon_km)) + long_wave_db +
           duct_end_loss_db(tx, carrier, sea_share, db_per_mrad) +
           duct_end_loss_db(rx, carrier, sea_share, db_per_mrad) +
           (db_per_mrad * 1000 / ends.radius_km + carrier.gas_over_db_km(sea_share)) * ends.distance_km +
           duct_variability_db(ends.distance_km, log_duct_percent(ends, shape, climate), time);
}

} // namespace rikaku::p452
