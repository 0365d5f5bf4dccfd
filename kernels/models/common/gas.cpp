// The equation numbers are those of ITU-R P.676, Annex 1.

#include "rikaku/kernels/models/common/gas.hpp"

#include "rikaku/kernels/base/math.hpp"
#include "rikaku/kernels/models/common/gas_lines.hpp"

namespace rikaku {
namespace {

/// The line-shape factor F of equation (5). `mixing` is the correction delta of equation (7).
double line_shape(double frequency_ghz, double line_ghz, double width, double mixing) {
    const auto wing = [&](double offset) { return (width - mixing * offset) / (square(offset) + square(width)); };
    return frequency_ghz / line_ghz * (wing(line_ghz - frequency_ghz) + wing(line_ghz + frequency_ghz));
}

} // namespace

GasAttenuation gas_attenuation(double frequency_ghz, const Air& air) {
    const double f = frequency_ghz;
    const double kelvin = air.temperature_c + 273.15;
    const double t = 300 / kelvin;
    const double dry = air.dry_pressure_hpa;
    // The partial pressure of water vapour: equation (4).
    const double vapour = air.water_vapour_g_m3 * kelvin / 216.7;
    const double broadening = 1e-4 * (dry + vapour) * std::pow(t, 0.8);

    // The dry continuum: equations (8) and (9).
    const double debye_width = 5.6 * broadening;
    double oxygen = f * dry * square(t) *
                    (6.14e-5 / (debye_width * (1 + square(f / debye_width))) +
                     1.4e-12 * dry * std::pow(t, 1.5) / (1 + 1.9e-5 * std::pow(f, 1.5)));
    // Each line has a strength, by equation (3), and a width, by equations (6a) and (6b).
    for (const SpectralLine& line : oxygen_lines) {
        const double strength = line.c1 * 1e-7 * dry * t * t * t * std::exp(line.c2 * (1 - t));
        const double width = line.c3 * 1e-4 * (dry * std::pow(t, 0.8 - line.c4) + 1.1 * vapour * t);
        const double mixing = (line.c5 + line.c6 * t) * broadening;
        oxygen += strength * line_shape(f, line.frequency_ghz, sqrt(square(width) + 2.25e-6), mixing);
    }

    double water = 0;
    for (const SpectralLine& line : water_vapour_lines) {
        const double strength = line.c1 * 0.1 * vapour * std::pow(t, 3.5) * std::exp(line.c2 * (1 - t));
        const double width = line.c3 * 1e-4 * (dry * std::pow(t, line.c4) + line.c5 * vapour * std::pow(t, line.c6));
        const double doppler = 2.1316e-12 * square(line.frequency_ghz) / t;
        water += strength * line_shape(f, line.frequency_ghz, 0.535 * width + sqrt(0.217 * square(width) + doppler), 0);
    }
    // Equations (1) and (2).
    return {0.182 * f * oxygen, 0.182 * f * water};
}

} // namespace rikaku
