#include "rikaku/kernels/models/common/carrier.hpp"

namespace rikaku {

BasicCarrier<double> basic_carrier(double frequency_ghz, const Air& air, bool clear_air_has_gas) {
    const double wavelength_m = light_speed_m_per_ns / frequency_ghz;
    return {.frequency_ghz = frequency_ghz,
            .log_frequency = log10(frequency_ghz),
            .cbrt_frequency = std::cbrt(frequency_ghz),
            .wavelength_m = wavelength_m,
            .free_space_at_1km_db = 20 * log10(4000 * pi / wavelength_m),
            .clear_gas_db_km = clear_air_has_gas ? gas_attenuation(frequency_ghz, air).total_db_km() : 0};
}

double clear_distance_km(const BasicCarrier<double>& carrier, double loss_db) {
    // The loss is convex in ln r, so Newton's method falls straight to the root from any start beyond it.
    constexpr double db_per_neper = 20 / std::numbers::ln10;
    const double gas = carrier.clear_gas_db_km;
    const double target_db = loss_db - carrier.free_space_at_1km_db;
    double log_km = target_db / db_per_neper;
    if (gas > 0) {
        log_km = min(log_km, std::log(max(1.0, target_db / gas)));
    }
    for (int round = 0; round < 100; ++round) {
        const double gas_db = gas * std::exp(log_km);
        const double step = (db_per_neper * log_km + gas_db - target_db) / (db_per_neper + gas_db);
        log_km -= step;
        if (step < 1e-9) {
            break;
        }
    }
    return std::exp(log_km);
}

} // namespace rikaku
