#include "rikaku/host/studies/run/rain.hpp"

#include "rikaku/kernels/models/common/rain.hpp"

namespace rikaku {

RainResult rain_at(const LoadedScenario& study, const Network& network, int row, const InterferenceSum& sum) {
    const Scenario& scenario = study.scenario();
    const Emission& emission = scenario.network.emission_of(row);
    const RadioSystem& system = scenario.network.systems[emission.system];
    const WantedSignal& wanted = network.wanted(row);
    const OwnFigures own = scenario.own_figures_of(row);
    RainResult rain;
    if (scenario.network.receiver_of(row).is_absent) {
        return rain;
    }
    if (const std::optional<double> noise = noise_dbm(system, own)) {
        const double interference_mw = sum.same_route_mw + sum.other_routes_mw;
        rain.degradation_db = to_db(1 + interference_mw / from_db(*noise));
        rain.degradation_ceiling_db = to_db(1 + (interference_mw + sum.skipped_mw) / from_db(*noise));
    }
    const std::optional<Threshold> threshold = threshold_of(system, own);
    rain.required_cn_db = threshold ? threshold->required_cn_db : RainResult::unknown;
    if (std::isnan(wanted.level_dbm)) {
        return rain;
    }
    const ClearAirLevels levels{wanted.level_dbm, sum.same_route_mw, sum.other_routes_mw};
    rain.ci_margin_db = rain_ci_margin_db(system.rain, levels).value_or(RainResult::unknown);
    const std::optional<double> rate = wanted.distance_km > 0 ? study.rain_rate_mm_h(wanted.middle) : std::nullopt;
    rain.rate_mm_h = rate.value_or(RainResult::unknown);
    if (!threshold) {
        return rain;
    }
    rain.margin_db = rain_margin_db(*threshold, system.rain, levels);
    // A pair on the same route is never skipped.
    rain.margin_floor_db = rain_margin_db(
        *threshold, system.rain, {levels.wanted_dbm, levels.same_route_mw, levels.other_routes_mw + sum.skipped_mw});
    rain.margin_alone_db = rain_margin_db(*threshold, system.rain, {wanted.level_dbm});
    if (rate) {
        const double ghz = emission.frequency_mhz / 1000;
        const RainFade fade(ghz, wanted.distance_km,
                            rain_coefficients(ghz, wanted.elevation_deg, tilt_deg_of(emission.polarization)), *rate);
        const Outage outage = fade.outage(rain.margin_db);
        rain.outage_percent = outage.percent;
        rain.outage_range = static_cast<std::int8_t>(outage.range);
        rain.outage_alone_percent = fade.outage(rain.margin_alone_db).percent;
    }
    return rain;
}

} // namespace rikaku
