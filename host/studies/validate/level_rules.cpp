#include "rikaku/host/studies/validate/rules.hpp"

#include "rikaku/host/studies/run/availability.hpp"

namespace rikaku {

std::optional<Finding> level_finding(const Scenario& scenario, const Receiver& rx, double level_dbm) {
    const int row = rx.station.row;
    const Conditions& conditions = scenario.conditions_of(row);
    const std::optional<Threshold> threshold =
        threshold_of(scenario.network.systems[scenario.network.emission_of(row).system], scenario.own_figures_of(row));
    if (const double needed_dbm = threshold ? threshold->sensitivity_dbm() + rx.fade_db : -infinity;
        level_dbm < needed_dbm) {
        return finding(rx.fade_db > 0 ? "receive_level.faded" : "receive_level.sensitivity", level_dbm, needed_dbm);
    }
    if (const double least_dbm = conditions.least_input_dbm.value_or(-infinity); level_dbm < least_dbm - printed_db) {
        return finding("receive_level.low", level_dbm, least_dbm);
    }
    if (const double most_dbm = conditions.max_input_dbm.value_or(infinity); level_dbm > most_dbm + printed_db) {
        return finding("receive_level.high", level_dbm, most_dbm);
    }
    if (const double usual_dbm = conditions.usual_input_dbm.value_or(infinity); level_dbm > usual_dbm + printed_db) {
        return finding("receive_level.unusual", level_dbm, usual_dbm);
    }
    return std::nullopt;
}

std::optional<Finding> outage_finding(const LoadedScenario& study, const Physics& physics, const RowStations& link,
                                      const Emission& emission) {
    const std::optional<double> most_percent = study.scenario().conditions_of(link.rx.station.row).max_outage_percent;
    if (!most_percent) {
        return std::nullopt;
    }
    const double percent = Availability(study, physics, link, emission).rain({}).outage_alone_percent;
    if (std::isnan(percent)) {
        return finding("outage.unknown");
    }
    if (percent > *most_percent) {
        return finding("outage", percent, *most_percent);
    }
    return std::nullopt;
}

} // namespace rikaku
