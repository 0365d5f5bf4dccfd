#pragma once

// ITU-R P.452: line of sight, and the blend of all mechanisms.

#include "rikaku/kernels/models/common/path_loss.hpp"
#include "rikaku/kernels/models/p452/diffraction.hpp"
#include "rikaku/kernels/models/p452/ducting.hpp"
#include "rikaku/kernels/models/p452/shape.hpp"
#include "rikaku/kernels/models/p452/troposcatter.hpp"

namespace rikaku::p452 {

/// The basic transmission loss and its parts, with the Recommendation's symbols.
template <class Real>
struct Losses {
    Real surface_db;            ///< Lbam
    Real free_space_gas_db;     ///< Lbfsg
    Real line_of_sight_db;      ///< Lb0p
    Real line_of_sight_beta_db; ///< Lb0beta
    Real median_diffraction_db; ///< Ld50
    Real diffraction_db;        ///< Ldp
    Real path_troposcatter_db;  ///< Lbs, without the antennas' coupling loss
    Real ducting_db;            ///< Lba
    Real angular_distance_mrad; ///< theta

    /// Lbs
    RIKAKU_HOST_DEVICE Real troposcatter_db(Real gain_sum_dbi) const {
        return path_troposcatter_db + coupling_loss_db(gain_sum_dbi);
    }
    /// Lb
    RIKAKU_HOST_DEVICE Real total_db(Real gain_sum_dbi) const {
        return with_troposcatter_db(surface_db, troposcatter_db(gain_sum_dbi));
    }
};

/// Equation (8) without its gas.
template <class Real, class Number>
RIKAKU_LANEWISE Real free_space_loss_db(const TunedCarrier<Number>& carrier, const Real& slant_km) {
    return Real(92.4) + 20 * (Real(carrier.log_frequency) + log10(slant_km));
}

/// The correction for multipath and focusing, for each decade of time percentage: equations (10a) and (10b).
template <class Real>
RIKAKU_LANEWISE Real focusing_db(const Real& horizons_km) {
    return Real(2.6) * (1 - bounded_exp(Real(-0.1) * horizons_km));
}

template <class Real, class Number>
RIKAKU_LANEWISE Losses<Real> losses(const PathEnds<Real>& ends, const Shape<Real>& shape,
                                    const TunedCarrier<Number>& carrier, const TimeShare& time) {
    const Real sea_share = shape.zones.sea_share;
    const Climate<Real> climate = path_climate(shape.zones, ends.latitude_deg);
    const Real log_beta0_ratio = climate.log_beta0 - Real(log10(50.0));
    const auto rarer_than_beta0 = Real(time.log_ratio) < log_beta0_ratio;
    const DuctEnd<Real> tx{shape.tx_horizon.elevation_mrad(), shape.tx_horizon.distance_km, shape.zones.tx_coast_km,
                           ends.tx_m};
    const DuctEnd<Real> rx{shape.rx_horizon.elevation_mrad(), shape.rx_horizon.distance_km, shape.zones.rx_coast_km,
                           ends.rx_m};

    Losses<Real> out{};
    const Real slant_km = ends.slant_km();
    const Real focusing = focusing_db(tx.horizon_km + rx.horizon_km);
    // Line of sight: equations (8), (11) and (12).
    out.free_space_gas_db = free_space_loss_db(carrier, slant_km) + carrier.gas_over_db_km(sea_share) * slant_km;
    out.line_of_sight_db = out.free_space_gas_db + focusing * Real(time.log_ratio);
    out.line_of_sight_beta_db = out.free_space_gas_db + focusing * log_beta0_ratio;

    // Diffraction. `beta_share` is Fi of equation (41a), which leads from the median loss to the loss at beta0.
    const SmoothPath<Real> smooth = smooth_path(ends, shape, carrier);
    out.median_diffraction_db = diffraction_loss_db(smooth, shape.median_edges, ends.radius_km);
    out.diffraction_db = out.median_diffraction_db;
    Real beta_share = 0;
    if (!time.is_median()) {
        beta_share =
            select(rarer_than_beta0, Real(1), Real(time.quantile) / normal_quantile(exp10(climate.log_beta0 - 2)));
        out.diffraction_db = blend(out.median_diffraction_db,
                                   diffraction_loss_db(smooth, shape.beta_edges, Real(beta_radius_km)), beta_share);
    }

    out.angular_distance_mrad = 1000 * ends.distance_km / ends.radius_km + tx.elevation_mrad + rx.elevation_mrad;
    out.path_troposcatter_db = path_troposcatter_loss_db(carrier, time, ends, out.angular_distance_mrad);
    out.ducting_db = ducting_loss_db(carrier, time, ends, shape, tx, rx, climate);

    // The blend: Lminb0p (60), Lminbap (61), Lbda with the factor Fk (59), and Lbam (63) with the factor Fj (58).
    const Real land_diffraction_db = (1 - sea_share) * out.diffraction_db;
    const Real in_sight_db = select(rarer_than_beta0, out.line_of_sight_db + land_diffraction_db,
                                    blend(out.free_space_gas_db + out.median_diffraction_db,
                                          out.line_of_sight_beta_db + land_diffraction_db, beta_share));
    const Real enhanced_db = soft_max(out.ducting_db, out.line_of_sight_db, Real(2.5));
    Real beyond_db = out.line_of_sight_db + out.diffraction_db;
    if (const auto is_enhanced = enhanced_db <= beyond_db; any(is_enhanced)) {
        const Real share = falling_step(Real(1.5) * (ends.distance_km - 20) / 20);
        beyond_db = select(is_enhanced, blend(enhanced_db, beyond_db, share), beyond_db);
    }
    out.surface_db = blend(beyond_db, in_sight_db, falling_step(8 * shape.obstruction_mrad));
    return out;
}

/// No path gains more by focusing than `focusing_db` times this.
inline double least_focusing_decades(const TimeShare& time) {
    if (time.percent <= least_beta0_percent || time.is_median()) {
        return time.log_ratio;
    }
    // Between beta0 and 50 %, the focusing gain is a share of that at beta0, and can exceed that at p.
    const double share = time.quantile / normal_quantile(least_beta0_percent / 100);
    return min(time.log_ratio, share * log10(least_beta0_percent / 50));
}

/// Over all shares of sea.
inline double least_gas_db_km(const TunedCarrier<double>& carrier) {
    const auto& gas = carrier.surface_gas_db_km;
    return gas[0] + min(0.0, gas[1] + min(0.0, gas[2] + min(0.0, gas[3])));
}

/// No path of this length, or longer, has less loss, whatever its terrain. docs/skipping.md has the proof.
inline double least_loss_db(const TunedCarrier<double>& carrier, const TimeShare& time, double distance_km,
                            double greatest_n0) {
    const double surface_db = free_space_loss_db(carrier, distance_km) + least_gas_db_km(carrier) * distance_km +
                              focusing_db(distance_km) * least_focusing_decades(time);
    return with_troposcatter_db(surface_db, least_troposcatter_loss_db(carrier, time, distance_km, greatest_n0));
}

} // namespace rikaku::p452
