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

/// The ground's normalised admittance K at an Earth radius of 1 km.
template <class Number>
struct Admittance {
    Number land;
    Number sea;
};

/// All that the models need and that depends only on the frequency and the air.
template <class Number>
struct BasicCarrier {
    Number frequency_ghz;
    Number log_frequency;
    Number cbrt_frequency;
    Number wavelength_m;
    Number free_space_at_1km_db;
    Number clear_gas_db_km;   ///< In the scenario's air; 0 if it drops gas.
    Number scatter_gas_db_km; ///< In troposcatter's air of 3 g/m3.
    /// In P.452's air of 7.5 to 10 g/m3, as a cubic in the path's share of sea.
    std::array<Number, 4> surface_gas_db_km;
    Admittance<Number> horizontal;
    Admittance<Number> vertical;

    /// A circular or unknown polarisation is taken as vertical.
    RIKAKU_HOST_DEVICE const Admittance<Number>& admittance(Polarization polarization) const {
        return polarization == Polarization::horizontal ? horizontal : vertical;
    }

    template <class Real>
    RIKAKU_LANEWISE Real gas_over_db_km(const Real& sea_share) const {
        const auto& c = surface_gas_db_km;
        return Real(c[0]) + sea_share * (Real(c[1]) + sea_share * (Real(c[2]) + sea_share * Real(c[3])));
    }
};

using Carrier = BasicCarrier<double>;

Carrier make_carrier(double frequency_ghz, const Air& air, bool clear_air_has_gas = true);

/// Free space and gas over a slant distance.
template <class Real>
RIKAKU_HOST_DEVICE Real clear_loss_db(const Carrier& carrier, Real slant_km) {
    return Real(carrier.free_space_at_1km_db) + 20 * log10(slant_km) + Real(carrier.clear_gas_db_km) * slant_km;
}

/// The slant distance at which the clear loss is `loss_db`.
double clear_distance_km(const Carrier& carrier, double loss_db);

} // namespace rikaku
