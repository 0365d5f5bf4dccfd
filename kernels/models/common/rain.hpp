#pragma once

#include "rikaku/kernels/models/common/carrier.hpp"

#include <cstdint>

namespace rikaku {

/// Rain of R mm/h takes k R^alpha dB/km (ITU-R P.838-3, 1 to 1000 GHz).
struct RainCoefficients {
    double k;
    double alpha;

    double db_per_km(double rate_mm_h) const { return k * std::pow(rate_mm_h, alpha); }
};

/// The tilt is the polarisation's angle from the horizontal.
RainCoefficients rain_coefficients(double frequency_ghz, double elevation_deg, double tilt_deg);

/// Circular polarisation fades like a tilt of 45 degrees, and an unknown one is taken so too.
inline double tilt_deg_of(Polarization polarization) { return 45.0 * (int(polarization) + 1); }

struct Outage {
    /// Where it stands to the method's range of 0.001 to 1 %.
    enum class Range : std::int8_t { below = -1, within = 0, above = 1 };

    double percent = 0; ///< Below the range, 0.001 as an upper bound. Above it, the curve goes on up to 100.
    Range range = Range::within;
};

/// How deep rain fades one path, and how often (ITU-R P.530, section 2.4.1).
class RainFade {
public:
    /// The rate is that exceeded for 0.01 % of the year.
    RainFade(double frequency_ghz, double distance_km, const RainCoefficients& coefficients, double rate_mm_h);

    /// The fade that is exceeded for that share of the year.
    double depth_db(double percent) const;
    Outage outage(double margin_db) const;

private:
    double at_one_percent_db_;
    double slope_;
    double bend_;
};

} // namespace rikaku
