#include "rikaku/kernels/models/p452/blocked_path.hpp"

namespace rikaku::p452 {
namespace {

/// Room for the rounding of float arithmetic, in the bound and in the pair's own budget.
constexpr double blocked_slack_db = 0.05;

/// A bound from below on A(p) of equation (53), for any distance up to `distance_km` and any log beta in a range.
double least_variability_db(const TimeShare& time, double distance_km, double least_log_beta, double log_beta) {
    const auto gamma = [](double at, double damped_km) {
        const double spread = 9.51 - 4.8 * at + 0.198 * square(at);
        return 1.076 / pow(2.0058 - at, 1.012) * exp(-1e-6 * spread * pow(damped_km, 1.13));
    };
    // Gamma rises with beta, and falls with the distance.
    const double log_ratio = time.log_ratio + log10(50.0) - log_beta;
    return log_ratio < 0 ? -12 + (1.2 + 0.0037 * distance_km) * log_ratio + 12 * exp10(gamma(log_beta, 0) * log_ratio)
                         : -12 + 1.2 * log_ratio + 12 * exp10(gamma(least_log_beta, distance_km) * log_ratio);
}

} // namespace

CarrierLimits<float> TerrainBound::limits_of(const TunedCarrier<double>& carrier, double greatest_n0) {
    const double scatter_db = least_troposcatter_loss_db(carrier, make_time_share(50), 1.0, greatest_n0);
    return {float(carrier.frequency_ghz),
            float(carrier.cbrt_frequency),
            float(carrier.cbrt_frequency),
            float(free_space_loss_db(carrier, 1.0) - blocked_slack_db),
            float(scatter_db - carrier.scatter_gas_db_km - blocked_slack_db),
            float(least_gas_db_km(carrier)),
            float(carrier.scatter_gas_db_km),
            0};
}

CarrierLimits<float> TerrainBound::merged(const CarrierLimits<float>& a, const CarrierLimits<float>& b) {
    return {min(a.frequency_ghz, b.frequency_ghz),
            min(a.least_cbrt_frequency, b.least_cbrt_frequency),
            max(a.greatest_cbrt_frequency, b.greatest_cbrt_frequency),
            min(a.free_space_db, b.free_space_db),
            min(a.scatter_db, b.scatter_db),
            min(a.gas_db_km, b.gas_db_km),
            min(a.scatter_gas_db_km, b.scatter_gas_db_km),
            0};
}

TimeLimits TerrainBound::limits_of(const TimeShare& time, double allowance_db, const PathLimits& paths,
                                   double max_distance_km) {
    const auto flattest_km = max<double>(paths.greatest_radius_km, time.is_median() ? 0 : beta_radius_km);
    TimeLimits limits{.focusing_decades = float(least_focusing_decades(time)),
                      .scatter_gain_db = float(time.scatter_gain_db),
                      .sinking_mrad_km = float(500 / paths.greatest_radius_km - 500 / flattest_km),
                      .allowance_db = float(allowance_db)};
    // The search climbs from a beta so small that its logarithm alone gives more than 1,000 dB.
    double log_beta = -1000;
    double least_db = -12 + 1.2 * (time.log_ratio - log_beta);
    for (int bin = TimeLimits::beta_bins - 1; bin >= 0; --bin) {
        const double greatest = TimeLimits::greatest_log_beta - double(bin) / TimeLimits::bins_per_decade;
        while (log_beta < greatest) {
            const double least_log_beta = log_beta;
            log_beta = min(greatest, log_beta + 0.02 * (2.1 - log_beta));
            least_db = min(least_db, least_variability_db(time, max_distance_km, least_log_beta, log_beta));
        }
        limits.duct_variability_db[bin] = float(least_db);
    }
    return limits;
}

} // namespace rikaku::p452
