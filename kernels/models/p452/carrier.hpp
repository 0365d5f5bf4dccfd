#pragma once

#include "rikaku/kernels/models/common/carrier.hpp"

namespace rikaku::p452 {

/// The ground's normalised admittance K at an Earth radius of 1 km.
template <class Number>
struct Admittance {
    Number land;
    Number sea;
};

/// A carrier of one polarisation, as the formulas read it.
template <class Number>
struct TunedCarrier : BasicCarrier<Number> {
    Number scatter_gas_db_km;                ///< In troposcatter's air of 3 g/m3.
    std::array<Number, 4> surface_gas_db_km; ///< In air of 7.5 to 10 g/m3, as a cubic in the path's share of sea.
    Admittance<Number> ground;

    template <class Real>
    RIKAKU_LANEWISE Real gas_over_db_km(const Real& sea_share) const {
        const auto& c = surface_gas_db_km;
        return Real(c[0]) + sea_share * (Real(c[1]) + sea_share * (Real(c[2]) + sea_share * Real(c[3])));
    }
};

/// What P.452 works out once for each frequency.
struct CarrierTerms {
    double scatter_gas_db_km;
    std::array<double, 4> surface_gas_db_km;
    Admittance<double> horizontal;
    Admittance<double> vertical;

    static CarrierTerms at(double frequency_ghz, const Air& air);

    /// A circular or unknown polarisation is taken as vertical.
    RIKAKU_HOST_DEVICE TunedCarrier<double> tuned(const BasicCarrier<double>& basic, Polarization polarization) const {
        const bool is_level = polarization == Polarization::horizontal;
        return {basic,
                scatter_gas_db_km,
                surface_gas_db_km,
                {is_level ? horizontal.land : vertical.land, is_level ? horizontal.sea : vertical.sea}};
    }
};

} // namespace rikaku::p452
