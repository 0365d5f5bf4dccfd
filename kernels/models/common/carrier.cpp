#include "rikaku/kernels/models/common/carrier.hpp"

namespace rikaku {
namespace {

/// The surface admittance K of P.452's spherical-Earth diffraction (section 4.2.2), without its factor of the radius.
double admittance(double frequency_ghz, double permittivity, double conductivity, bool vertical) {
    const double loss_term = 18 * conductivity / frequency_ghz;
    const double horizontal = 0.036 / (std::cbrt(frequency_ghz) * sqrt(std::hypot(permittivity - 1, loss_term)));
    return vertical ? horizontal * std::hypot(permittivity, loss_term) : horizontal;
}

Admittance<double> ground_admittance(double frequency_ghz, bool vertical) {
    return {admittance(frequency_ghz, 22, 0.003, vertical), admittance(frequency_ghz, 80, 5, vertical)};
}

} // namespace

Carrier make_carrier(double frequency_ghz, const Air& air, bool clear_air_has_gas) {
    const auto gas_at = [&](double vapour_g_m3) {
        return gas_attenuation(frequency_ghz, {air.temperature_c, air.dry_pressure_hpa, vapour_g_m3}).total_db_km();
    };
    // P.452-17 equation (9a) gives the air 7.5 g/m3 of vapour over land and 10 over sea. The attenuation is the cubic
    // through the sea shares 0, 1/3, 2/3 and 1, from forward differences.
    const std::array<double, 4> y{gas_at(7.5), gas_at(7.5 + 2.5 / 3), gas_at(7.5 + 5.0 / 3), gas_at(10)};
    const double first = y[1] - y[0];
    const double second = y[2] - 2 * y[1] + y[0];
    const double third = y[3] - 3 * y[2] + 3 * y[1] - y[0];
    const double wavelength_m = light_speed_m_per_ns / frequency_ghz;
    return {.frequency_ghz = frequency_ghz,
            .log_frequency = log10(frequency_ghz),
            .cbrt_frequency = std::cbrt(frequency_ghz),
            .wavelength_m = wavelength_m,
            .free_space_at_1km_db = 20 * log10(4000 * pi / wavelength_m),
            .clear_gas_db_km = clear_air_has_gas ? gas_at(air.water_vapour_g_m3) : 0,
            .scatter_gas_db_km = gas_at(3),
            .surface_gas_db_km = {y[0], 3 * first - 1.5 * second + third, 4.5 * (second - third), 4.5 * third},
            .horizontal = ground_admittance(frequency_ghz, false),
            .vertical = ground_admittance(frequency_ghz, true)};
}

double clear_distance_km(const Carrier& carrier, double loss_db) {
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
