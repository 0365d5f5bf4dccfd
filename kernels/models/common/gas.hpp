#pragma once

namespace rikaku {

struct Air {
    double temperature_c = 15;
    double dry_pressure_hpa = 1013.25;
    double water_vapour_g_m3 = 7.5;
};

struct GasAttenuation {
    double oxygen_db_km = 0; ///< With the dry continuum.
    double water_db_km = 0;

    double total_db_km() const { return oxygen_db_km + water_db_km; }
};

/// Specific attenuation by ITU-R P.676, line by line. Kernels read it from a `Carrier`.
GasAttenuation gas_attenuation(double frequency_ghz, const Air& air);

} // namespace rikaku
