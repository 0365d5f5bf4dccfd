#include "rikaku/kernels/models/common/rain.hpp"

namespace rikaku {
namespace {

/// A fit of P.838's tables 1 to 4: Gaussians and a line in the logarithm of the frequency.
struct RainFit {
    std::array<std::array<double, 3>, 5> gaussians; ///< a, b and c.
    double slope;
    double constant;

    double at(double log_ghz) const {
        double sum = slope * log_ghz + constant;
        for (const auto& [a, b, c] : gaussians) {
            sum += a == 0 ? 0 : a * std::exp(-square((log_ghz - b) / c));
        }
        return sum;
    }
};

constexpr RainFit log_k_horizontal{{{{-5.33980, -0.10008, 1.13098},
                                     {-0.35351, 1.26970, 0.45400},
                                     {-0.23789, 0.86036, 0.15354},
                                     {-0.94158, 0.64552, 0.16817}}},
                                   -0.18961,
                                   0.71147};
constexpr RainFit log_k_vertical{{{{-3.80595, 0.56934, 0.81061},
                                   {-3.44965, -0.22911, 0.51059},
                                   {-0.39902, 0.73042, 0.11899},
                                   {0.50167, 1.07319, 0.27195}}},
                                 -0.16398,
                                 0.63297};
constexpr RainFit alpha_horizontal{{{{-0.14318, 1.82442, -0.55187},
                                     {0.29591, 0.77564, 0.19822},
                                     {0.32177, 0.63773, 0.13164},
                                     {-5.37610, -0.96230, 1.47828},
                                     {16.1721, -3.29980, 3.43990}}},
                                   0.67849,
                                   -1.95537};
constexpr RainFit alpha_vertical{{{{-0.07771, 2.33840, -0.76284},
                                   {0.56727, 0.95545, 0.54039},
                                   {-0.20238, 1.14520, 0.26809},
                                   {-48.2991, 0.791669, 0.116226},
                                   {48.5833, 0.791459, 0.116479}}},
                                 -0.053739,
                                 0.83433};

constexpr double least_rain_percent = 0.001;

} // namespace

RainCoefficients rain_coefficients(double frequency_ghz, double elevation_deg, double tilt_deg) {
    // The fits start at 1 GHz, where rain takes under 0.01 dB/km. Lower down it takes still less.
    const double log_ghz = log10(max(frequency_ghz, 1.0));
    const double k_h = exp10(log_k_horizontal.at(log_ghz));
    const double k_v = exp10(log_k_vertical.at(log_ghz));
    const double q = square(std::cos(elevation_deg * radians_per_degree)) * std::cos(2 * tilt_deg * radians_per_degree);
    const double k = blend(k_v, k_h, (1 + q) / 2);
    return {k, blend(k_v * alpha_vertical.at(log_ghz), k_h * alpha_horizontal.at(log_ghz), (1 + q) / 2) / k};
}

RainFade::RainFade(double frequency_ghz, double distance_km, const RainCoefficients& coefficients, double rate_mm_h) {
    // P.530 section 2.4.1: the distance factor of equation (32), and the attenuation at 0.01 % of equation (33).
    const double divisor = 0.477 * std::pow(distance_km, 0.633) * std::pow(rate_mm_h, 0.073 * coefficients.alpha) *
                               std::pow(frequency_ghz, 0.123) -
                           10.579 * (1 - std::exp(-0.024 * distance_km));
    const double effective_km = distance_km / max(divisor, 0.4);
    // The Recommendation's exponent of 0.8 is read as applying to the logarithm, as the itur package reads it.
    const double c0 = 0.12 + 0.4 * std::pow(log10(max(frequency_ghz, 10.0) / 10), 0.8);
    at_one_percent_db_ = coefficients.db_per_km(rate_mm_h) * effective_km * std::pow(0.07, c0) * std::pow(0.12, 1 - c0);
    slope_ = blend(0.546, 0.855, c0);
    bend_ = blend(0.043, 0.139, c0);
}

double RainFade::depth_db(double percent) const {
    return at_one_percent_db_ * std::pow(percent, -(slope_ + bend_ * log10(percent)));
}

Outage RainFade::outage(double margin_db) const {
    if (margin_db < 0 || (margin_db == 0 && at_one_percent_db_ > 0)) {
        return {100, Outage::Range::above};
    }
    if (at_one_percent_db_ == 0) {
        return {0, Outage::Range::below};
    }
    if (margin_db > depth_db(least_rain_percent)) {
        return {least_rain_percent, Outage::Range::below};
    }
    const double log_ratio = log10(margin_db / at_one_percent_db_);
    const double percent = exp10((sqrt(square(slope_) - 4 * bend_ * log_ratio) - slope_) / (2 * bend_));
    return {min(percent, 100.0), percent > 1 ? Outage::Range::above : Outage::Range::within};
}

} // namespace rikaku
