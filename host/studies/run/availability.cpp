#include "rikaku/host/studies/run/availability.hpp"

#include "rikaku/kernels/base/bisect.hpp"

namespace rikaku {
namespace {

/// Of the ground between the two ends, without its cover.
double mean_ground_m(const Physics& physics, const Station& tx, const Station& rx) {
    const TerrainView& terrain = physics.environment.terrain;
    const Track track = track_between(physics, tx, rx, geodesic_between(tx.site, rx.site));
    double sum_m = 0;
    for (int point = 0; point <= track.intervals; ++point) {
        sum_m += sample(terrain.ground, locate(terrain.frame, track, float(point) / float(track.intervals))).height_m;
    }
    return sum_m / (track.intervals + 1);
}

} // namespace

FadeInterference interference_in_a_fade(const NetworkSpec& spec, const Receiver& rx,
                                        std::span<const InterferenceSum> sums) {
    if (spec.criteria.empty()) {
        return {sums[0].same_route_mw, sums[0].other_routes_mw, sums[0].skipped_mw};
    }
    const auto usual = std::ranges::max_element(
        spec.criteria, {}, [](const TimeCriterion& one) { return std::pair(one.time.percent, !one.is_nominal); });
    const InterferenceSum& sum = sums[usual - spec.criteria.begin()];
    FadeInterference found{0, sum.other_routes_mw,
                           sum.skipped_mw * from_db(double(usual->eased_db(rx.nominal_drop_db)))};
    const float own_range_db = rx.station.row < std::ssize(spec.links) ? spec.links[rx.station.row].atpc_range_db : 0;
    for (std::size_t k = 0; k < sums.size(); ++k) {
        found.same_route_mw = max(found.same_route_mw,
                                  sums[k].same_route_mw * from_db(double(spec.criteria[k].lowered_db(own_range_db))));
    }
    return found;
}

Availability::Availability(const LoadedScenario& study, const Network& network, int row)
    : Availability(study, network.physics(), network.stations(row), study.scenario().network.emission_of(row)) {}

Availability::Availability(const LoadedScenario& study, const Physics& physics, const RowStations& link,
                           const Emission& emission)
    : scenario_(&study.scenario()), row_(link.rx.station.row), receives_(link.receives),
      system_(&scenario_->network.systems[emission.system]), wanted_dbm_(link.wanted.level_dbm),
      noise_dbm_(noise_dbm(*system_, scenario_->own_figures_of(row_))),
      threshold_(threshold_of(*system_, scenario_->own_figures_of(row_))) {
    const WantedSignal& path = link.wanted;
    if (path.distance_km == 0) {
        return;
    }
    const double ghz = emission.frequency_mhz / 1000;
    rate_mm_h_ = study.rain_rate_mm_h(path.middle);
    if (rate_mm_h_) {
        rain_.emplace(ghz, path.distance_km,
                      rain_coefficients(ghz, path.elevation_deg, tilt_deg_of(emission.polarization)), *rate_mm_h_);
    }
    if (const auto climate = study.multipath_climate(path.middle)) {
        multipath_.emplace(MultipathInputs{climate->first, climate->second, path.distance_km, ghz,
                                           link.tx.station.height_m, link.rx.station.height_m,
                                           mean_ground_m(physics, link.tx.station, link.rx.station)});
    }
}

RainResult Availability::rain(const FadeInterference& interference) const {
    if (!receives_) {
        return {};
    }
    RainResult rain = rain_at(threshold_, interference, 0);
    if (noise_dbm_) {
        const double interference_mw = interference.same_route_mw + interference.other_routes_mw;
        rain.degradation_db = to_db(1 + interference_mw / from_db(*noise_dbm_));
        rain.degradation_ceiling_db = to_db(1 + (interference_mw + interference.skipped_mw) / from_db(*noise_dbm_));
    }
    return rain;
}

RainResult Availability::rain_at(const std::optional<Threshold>& threshold, const FadeInterference& interference,
                                 double change_db) const {
    RainResult rain;
    rain.required_cn_db = threshold ? threshold->required_cn_db : RainResult::unknown;
    if (std::isnan(wanted_dbm_)) {
        return rain;
    }
    const RainRules& rules = system_->rain;
    const ClearAirLevels levels{wanted_dbm_ + change_db, interference.same_route_mw, interference.other_routes_mw};
    rain.ci_margin_db = rain_ci_margin_db(rules, levels).value_or(RainResult::unknown);
    rain.rate_mm_h = rate_mm_h_.value_or(RainResult::unknown);
    if (!threshold) {
        return rain;
    }
    rain.margin_db = rain_margin_db(*threshold, rules, levels);
    // A pair on the same route is never skipped.
    rain.margin_floor_db = rain_margin_db(
        *threshold, rules, {levels.wanted_dbm, levels.same_route_mw, levels.other_routes_mw + interference.skipped_mw});
    rain.margin_alone_db = rain_margin_db(*threshold, rules, {levels.wanted_dbm});
    if (rain_) {
        const Outage outage = rain_->outage(rain.margin_db);
        rain.outage_percent = outage.percent;
        rain.outage_range = static_cast<std::int8_t>(outage.range);
        rain.outage_alone_percent = rain_->outage(rain.margin_alone_db).percent;
    }
    return rain;
}

MultipathResult Availability::multipath_at(const std::optional<Threshold>& threshold,
                                           const FadeInterference& interference, double change_db) const {
    if (!multipath_) {
        return {};
    }
    MultipathResult found{.occurrence_percent = multipath_->occurrence_percent(),
                          .is_out_of_range = !multipath_->is_in_range()};
    if (threshold) {
        // Other routes do not share a multipath fade at all.
        const RainRules rules{.fixed_cn_db = system_->rain.fixed_cn_db};
        const double level_dbm = wanted_dbm_ + change_db;
        found.margin_db =
            rain_margin_db(*threshold, rules, {level_dbm, interference.same_route_mw, interference.other_routes_mw});
        found.outage_percent = multipath_->outage_percent(found.margin_db);
        found.outage_alone_percent = multipath_->outage_percent(rain_margin_db(*threshold, rules, {level_dbm}));
    }
    return found;
}

std::vector<ModulationResult> Availability::modulations(const FadeInterference& interference) const {
    std::vector<ModulationResult> all;
    if (!receives_ || !noise_dbm_ || std::isnan(wanted_dbm_)) {
        return all;
    }
    for (const Modulation& one : scenario_->catalog.systems.at(scenario_->system_name_of(row_)).modulations) {
        const Threshold threshold{*noise_dbm_, one.sensitivity_dbm ? *one.sensitivity_dbm - *noise_dbm_
                                                                   : one.required_cn_db.value_or(0)};
        all.push_back({row_, one.name, rain_at(threshold, interference, -one.power_reduction_db),
                       multipath_at(threshold, interference, -one.power_reduction_db)});
    }
    return all;
}

std::optional<RainRoom> Availability::rain_room(double outage_percent) const {
    if (!threshold_ || !rain_ || !receives_) {
        return std::nullopt;
    }
    // This is `rain_margin_db`, solved for the interference.
    const RainRules& rules = system_->rain;
    const double fade = from_db(rain_->depth_db(outage_percent));
    const double most_mw = from_db(wanted_dbm_ - threshold_->required_cn_db) -
                           from_db(wanted_dbm_ - rules.fixed_cn_db.value_or(infinity)) -
                           fade * from_db(threshold_->noise_dbm);
    return most_mw > 0
               ? std::optional(RainRoom{most_mw, rules.differential_db ? from_db(*rules.differential_db) : fade})
               : std::nullopt;
}

double Availability::least_power_change_db(const FadeInterference& interference, double outage_percent) const {
    constexpr double reach_db = 150;
    if (!threshold_ || (!rain_ && !multipath_)) {
        return RainResult::unknown;
    }
    const auto misses = [&](double change_db) {
        return rain_at(threshold_, interference, change_db).outage_percent > outage_percent ||
               multipath_at(threshold_, interference, change_db).outage_percent > outage_percent;
    };
    return misses(reach_db) ? infinity : last_where(-reach_db, reach_db, misses);
}

} // namespace rikaku
