#include "rikaku/kernels/models/p452/carrier.hpp"

namespace rikaku::p452 {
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

CarrierTerms CarrierTerms::at(double frequency_ghz, const Air& air) {
    const auto gas_at = [&](double vapour_g_m3) {
        return gas_attenuation(frequency_ghz, {air.temperature_c, air.dry_pressure_hpa, vapour_g_m3}).total_db_km();
    };
    // P.452-17 equation (9a) gives the air 7.5 g/m3 of vapour over land and 10 over sea. The attenuation is the cubic
    // through the sea shares 0, 1/3, 2/3 and 1, from forward differences.
    const std::array<double, 4> y{gas_at(7.5), gas_at(7.5 + 2.5 / 3), gas_at(7.5 + 5.0 / 3), gas_at(10)};
    const double first = y[1] - y[0];
    const double second = y[2] - 2 * y[1] + y[0];
    const double third = y[3] - 3 * y[2] + 3 * y[1] - y[0];
    return {gas_at(3),
            {y[0], 3 * first - 1.5 * second + third, 4.5 * (second - third), 4.5 * third},
            ground_admittance(frequency_ghz, false),
            ground_admittance(frequency_ghz, true)};
}

} // namespace rikaku::p452
