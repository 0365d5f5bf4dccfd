#pragma once

#include "rikaku/kernels/base/math.hpp"
#include "rikaku/kernels/models/common/gas.hpp"

#include <array>
#include <cstdint>

namespace rikaku {

inline constexpr double light_speed_m_per_ns = 0.299792458;

/// The values multiply to -1 exactly when two polarisations are opposite.
enum class Polarization : std::int8_t { horizontal = -1, other = 0, vertical = 1 };

inline const char* letter_of(Polarization polarization) {
    return std::array{"H", "unknown", "V"}[int(polarization) + 1];
}

/// What every model needs of a frequency and the air.
template <class Number>
struct BasicCarrier {
    Number frequency_ghz;
    Number log_frequency;
    Number cbrt_frequency;
    Number wavelength_m;
    Number free_space_at_1km_db;
    Number clear_gas_db_km; ///< In the scenario's air; 0 if it drops gas.
};

BasicCarrier<double> basic_carrier(double frequency_ghz, const Air& air, bool clear_air_has_gas);

/// Free space and gas over a slant distance.
template <class Real>
RIKAKU_HOST_DEVICE Real clear_loss_db(const BasicCarrier<double>& carrier, Real slant_km) {
    return Real(carrier.free_space_at_1km_db) + 20 * log10(slant_km) + Real(carrier.clear_gas_db_km) * slant_km;
}

/// The slant distance at which the clear loss is `loss_db`.
double clear_distance_km(const BasicCarrier<double>& carrier, double loss_db);

} // namespace rikaku
