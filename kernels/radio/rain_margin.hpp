#pragma once

#include "rikaku/kernels/radio/system.hpp"

#include <optional>

namespace rikaku {

/// One radio's own figures, which take the place of its system's.
struct OwnFigures {
    std::optional<double> sensitivity_dbm;
    std::optional<double> noise_figure_db;
};

/// Sensitivity = noise + required C/N.
struct Threshold {
    double noise_dbm;
    double required_cn_db;

    double sensitivity_dbm() const { return noise_dbm + required_cn_db; }
};

/// Nothing without a noise figure.
std::optional<double> noise_dbm(const RadioSystem& system, const OwnFigures& own);
/// Nothing unless the noise figure, and the sensitivity or the required C/N, are known.
std::optional<Threshold> threshold_of(const RadioSystem& system, const OwnFigures& own);

/// Levels at a receiver in clear air.
struct ClearAirLevels {
    double wanted_dbm = 0;
    double same_route_mw = 0;
    double other_routes_mw = 0;
};

/// The fade at which thermal noise, fixed noise and interference together use up the required C/N. It is -infinity
/// if those that fade with the signal use it up alone.
double rain_margin_db(const Threshold& threshold, const RainRules& rules, const ClearAirLevels& levels);

/// The other routes' C/I in rain, less its limit. Nothing if the system has no such limit.
std::optional<double> rain_ci_margin_db(const RainRules& rules, const ClearAirLevels& levels);

} // namespace rikaku
