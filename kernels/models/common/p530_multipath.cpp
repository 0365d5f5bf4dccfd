#include "rikaku/kernels/models/common/p530_multipath.hpp"

#include "rikaku/kernels/base/math.hpp"

namespace rikaku {
namespace {

double occurrence_of(const MultipathInputs& path) {
    const double d = path.distance_km;
    const double inclination_mrad = abs(path.rx_m - path.tx_m) / d;
    const double clearance_m = (path.tx_m + path.rx_m) / 2 - square(d) / 102 - path.mean_ground_m;
    const double greatest_subrefraction = path.dn75 * std::pow(d, 1.5) * sqrt(path.frequency_ghz) / 24730;
    const double subrefraction = min(
        std::pow(path.dn75 / 50, 1.8) * std::exp(min(600.0, -clearance_m / (2.5 * sqrt(d)))), greatest_subrefraction);
    const double decades = path.log_k - 0.376 * std::tanh((clearance_m - 147) / 125) -
                           0.334 * std::pow(inclination_mrad, 0.39) - 0.00027 * min(path.tx_m, path.rx_m) +
                           17.85 * subrefraction;
    return std::pow(d, 3.51) * std::pow(square(path.frequency_ghz) + 13, 0.447) * std::pow(10.0, min(decades, 30.0));
}

} // namespace

MultipathFade::MultipathFade(const MultipathInputs& path)
    : occurrence_percent_(occurrence_of(path)), is_in_range_(path.frequency_ghz >= 15 / path.distance_km &&
                                                             path.frequency_ghz <= 45 && occurrence_percent_ <= 2000) {}

double MultipathFade::outage_percent(double margin_db) const {
    const auto deep_percent = [&](double db) { return occurrence_percent_ * from_db(-db); };
    const double turn_db = 25 + 1.2 * std::log10(occurrence_percent_);
    if (margin_db < 0) {
        return 100;
    }
    // Far outside the method's range, the curve for shallow fades has no value. The one for deep fades stands in.
    if (margin_db >= turn_db || deep_percent(turn_db) >= 100) {
        return min(100.0, deep_percent(margin_db));
    }
    const auto factor = [](double db) { return (1 + 0.3 * from_db(-db / 2)) * from_db(-0.16 * db); };
    const auto addend = [](double db) { return 4.3 * (from_db(-db / 2) + db / 800); };
    const double shape_at_turn = -20 * std::log10(-std::log1p(-deep_percent(turn_db) / 100)) / turn_db;
    const double shape =
        2 + factor(margin_db) * ((shape_at_turn - 2) / factor(turn_db) - addend(turn_db) + addend(margin_db));
    return -100 * std::expm1(-from_db(-shape * margin_db / 2));
}

} // namespace rikaku
