#pragma once

// The least loss that ITU-R P.452 can give a path of which only two obstacles are known. docs/skipping.md has the
// proof.

#include "rikaku/kernels/models/common/obstacles.hpp"
#include "rikaku/kernels/models/common/time_share.hpp"
#include "rikaku/kernels/models/p452/carrier.hpp"
#include "rikaku/kernels/models/p452/diffraction.hpp"
#include "rikaku/kernels/models/p452/loss.hpp"

namespace rikaku::p452 {

/// What the bound needs of one carrier, or of several. Each figure is the one that gives the least loss.
template <class Real>
struct CarrierLimits {
    Real frequency_ghz;
    Real least_cbrt_frequency;
    Real greatest_cbrt_frequency;
    Real free_space_db; ///< At 1 km, as is `scatter_db`.
    Real scatter_db;
    Real gas_db_km;
    Real scatter_gas_db_km;
    Real unused; ///< The CPU loads four figures at a time.
};

/// What the bound needs of a time percentage.
struct TimeLimits {
    /// The table of A(p) goes down from this log10 of beta, which no path exceeds.
    static constexpr float greatest_log_beta = 1.7F;
    static constexpr int bins_per_decade = 16;
    static constexpr int beta_bins = 12 * bins_per_decade;

    float focusing_decades;
    float scatter_gain_db;
    std::array<float, beta_bins> duct_variability_db; ///< The least A(p) for any beta in that bin, or below it.
    /// How much less an obstacle stands out under the flattest Earth that counts, for each km of the path.
    float sinking_mrad_km;
    float allowance_db;
};

/// What one end adds to the ducting loss at least, wherever its horizon is: so many decibels, and 10 log of
/// `spread_km`.
template <class Real>
struct DuctEndLimit {
    Real db;
    Real spread_km;
};

template <class Real>
RIKAKU_LANEWISE DuctEndLimit<Real> least_duct_end(const BlockedEnd<Real>& end, const Real& height_m,
                                                  const Real& step_km, const CarrierLimits<Real>& carrier,
                                                  const PathLimits& paths) {
    const Real slope_mrad = end.direct_mrad + end.obstruction_mrad;
    // Ground that lies below the antenna can be the horizon only from some distance on.
    const Real nearest_km = max(step_km, min(end.near_km, end.clear_m / max(-slope_mrad, Real(1e-3F))));
    const Real above_mrad = Real(0.986F) * clamp(slope_mrad, Real(0), Real(200)); // No more than its arc tangent.
    const Real shielding = 1 + Real(0.361F) * max(Real(0), above_mrad - Real(0.1F) * nearest_km) *
                                   sqrt(carrier.frequency_ghz * nearest_km);
    const Real sea_coupling_db = 6 * clamp((100 - height_m) * Real(0.02F), Real(0.01F), Real(1));
    return {Real(0.264F) * carrier.least_cbrt_frequency * above_mrad +
                Real(5e-5F * paths.greatest_radius_km) * carrier.greatest_cbrt_frequency * min(slope_mrad, Real(0)) -
                sea_coupling_db,
            min(nearest_km * square(shielding), max(10 * above_mrad, nearest_km))};
}

/// What one end adds to the scatter angle at least.
template <class Real>
RIKAKU_LANEWISE Real least_scatter_mrad(const BlockedEnd<Real>& end) {
    const Real counted_mrad = min(end.obstruction_mrad, Real(150));
    return counted_mrad / (1 + Real(1e-6F) * square(abs(end.direct_mrad) + counted_mrad + 30));
}

/// The terms of the bound that are the same for every time percentage. Both obstructions must be positive.
template <class Real>
class BlockedPath {
public:
    RIKAKU_LANEWISE BlockedPath(const BlockedSpan<Real>& span, const BlockedEnd<Real>& tx, const BlockedEnd<Real>& rx,
                                const CarrierLimits<Real>& carrier, const PathLimits& paths)
        : distance_km_(span.distance_km), tx_mrad_(tx.obstruction_mrad), rx_mrad_(rx.obstruction_mrad),
          nu_scale_(Real(0.002F / 0.2998F) * span.distance_km * carrier.frequency_ghz),
          free_space_db_(carrier.free_space_db + carrier.gas_db_km * span.distance_km),
          focusing_db_(focusing_db(span.distance_km)),
          scatter_db_(carrier.scatter_db + carrier.scatter_gas_db_km * span.distance_km +
                      Real(0.573F) * (least_scatter_mrad(tx) + least_scatter_mrad(rx))),
          duct_share_(1 - falling_step(Real(1.5F / 20) * (span.distance_km - 20))),
          beyond_share_(1 - falling_step(8 * min(tx_mrad_, rx_mrad_))) {
        const Real& d = span.distance_km;
        const Real step_km = Real(0.8F) * min(Real(paths.step_km), d * Real(0.25F));
        const DuctEndLimit<Real> at_tx = least_duct_end(tx, span.heights.tx_m, step_km, carrier, paths);
        const DuctEndLimit<Real> at_rx = least_duct_end(rx, span.heights.rx_m, step_km, carrier, paths);
        const Real fixed_db =
            Real(102.45F - 92.4F) + at_tx.db + at_rx.db + Real(0.05F) * carrier.least_cbrt_frequency * d;
        const Real sine = abs(span.sin_latitude);
        const Real latitude_deg = sine * (1 + square(sine) * Real(1 / 6.0F)) * Real(float(1 / radians_per_degree));
        const Real log_beta0 = Real(1.675F) - Real(0.015F) * latitude_deg;
        const Real log_mu3_per_km = Real(float(-4.6e-5 / std::numbers::ln10)) * max(Real(0), span.summit_m - 10);
        const auto duct_with = [&](const Real& horizons_km2, const Real& between_km) {
            const Real decades =
                Real(TimeLimits::greatest_log_beta) - log_beta0 - log_mu3_per_km * (43 + 6 * between_km);
            return Duct{fixed_db + 10 * log10(horizons_km2 / square(d)),
                        to_int(min(decades * TimeLimits::bins_per_decade, Real(TimeLimits::beta_bins - 1)))};
        };
        // The sum of the two horizon distances is at least twice the root of their product. If that sum is small, much
        // rough ground lies between the horizons, and ducts are rare. If it is not, the ducts couple badly.
        const Real horizons_km2 = 4 * at_tx.spread_km * at_rx.spread_km;
        const Real between_km = min(Real(40), d * Real(0.7F));
        near_horizons_ = duct_with(horizons_km2, between_km);
        far_horizons_ = duct_with(max(horizons_km2, square(d - between_km)), Real(0));
    }

    /// The least loss and the time's allowance, as a power ratio.
    RIKAKU_LANEWISE Real greatest_gain(const TimeLimits& time) const {
        const Real sunk_mrad = Real(time.sinking_mrad_km) * distance_km_;
        const Real product = max(tx_mrad_ - sunk_mrad, Real(0)) * max(rx_mrad_ - sunk_mrad, Real(0));
        const Real diffraction_db =
            select(product > Real(0), bullington_loss_db(sqrt(nu_scale_ * product), distance_km_), Real(0));
        const Real focused_db = focusing_db_ * Real(time.focusing_decades);
        const Span<const float> variability_db{time.duct_variability_db.data(), TimeLimits::beta_bins};
        const Real duct_db = max(Real(0), min(near_horizons_.db + gather(variability_db, near_horizons_.beta_bin),
                                              far_horizons_.db + gather(variability_db, far_horizons_.beta_bin)) -
                                              focused_db);
        const Real surface_db = free_space_db_ + focused_db +
                                beyond_share_ * (diffraction_db - duct_share_ * max(Real(0), diffraction_db - duct_db));
        const Real least_db = with_troposcatter_db(surface_db, scatter_db_ - Real(time.scatter_gain_db));
        return exp10(Real(-0.1F) * min(least_db + Real(time.allowance_db), Real(280))) / square(distance_km_);
    }

private:
    struct Duct {
        Real db; ///< Above free space, without A(p).
        IntOf<Real> beta_bin;
    };

    Real distance_km_;
    Real tx_mrad_;
    Real rx_mrad_;
    Real nu_scale_;
    Real free_space_db_; ///< Without 20 log d, as is `scatter_db_`.
    Real focusing_db_;
    Real scatter_db_;
    Real duct_share_;   ///< 1 - Fk.
    Real beyond_share_; ///< 1 - Fj.
    Duct near_horizons_{};
    Duct far_horizons_{};
};

/// The parts that common/model_parts.hpp asks of a bound.
struct TerrainBound {
    using Time = TimeLimits;
    template <class Real>
    using Carrier = CarrierLimits<Real>;
    template <class Real>
    using Path = BlockedPath<Real>;

    static CarrierLimits<float> limits_of(const TunedCarrier<double>& carrier, double greatest_n0);
    static CarrierLimits<float> merged(const CarrierLimits<float>& a, const CarrierLimits<float>& b);
    static TimeLimits limits_of(const TimeShare& time, double allowance_db, const PathLimits& paths,
                                double max_distance_km);
};

} // namespace rikaku::p452
