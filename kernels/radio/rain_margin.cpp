#include "rikaku/kernels/radio/rain_margin.hpp"

#include "rikaku/kernels/base/math.hpp"

namespace rikaku {

std::optional<double> noise_dbm(const RadioSystem& system, const OwnFigures& own) {
    const std::optional<double> figure_db = own.noise_figure_db ? own.noise_figure_db : system.noise_figure_db;
    if (!figure_db) {
        return std::nullopt;
    }
    return thermal_noise_dbm(system.noise_bandwidth_mhz, system.noise_temperature_k) + *figure_db;
}

std::optional<Threshold> threshold_of(const RadioSystem& system, const OwnFigures& own) {
    const std::optional<double> noise = noise_dbm(system, own);
    const std::optional<double> sensitivity = own.sensitivity_dbm ? own.sensitivity_dbm : system.rain.sensitivity_dbm;
    if (noise && sensitivity) {
        return Threshold{*noise, *sensitivity - *noise};
    }
    if (noise && system.rain.required_cn_db) {
        return Threshold{*noise, *system.rain.required_cn_db};
    }
    return std::nullopt;
}

double rain_margin_db(const Threshold& threshold, const RainRules& rules, const ClearAirLevels& levels) {
    const double wanted_mw = from_db(levels.wanted_dbm);
    double fading_mw = levels.same_route_mw + (rules.fixed_cn_db ? wanted_mw / from_db(*rules.fixed_cn_db) : 0);
    double steady_mw = from_db(threshold.noise_dbm);
    if (rules.differential_db) {
        fading_mw += levels.other_routes_mw * from_db(*rules.differential_db);
    } else {
        steady_mw += levels.other_routes_mw;
    }
    return to_db(max(0.0, wanted_mw / from_db(threshold.required_cn_db) - fading_mw) / steady_mw);
}

std::optional<double> rain_ci_margin_db(const RainRules& rules, const ClearAirLevels& levels) {
    if (!rules.least_ci_db || !rules.differential_db) {
        return std::nullopt;
    }
    return levels.wanted_dbm - to_db(levels.other_routes_mw) - *rules.differential_db - *rules.least_ci_db;
}

} // namespace rikaku
