#include "rikaku/host/studies/validate/rules.hpp"

#include "rikaku/host/studies/run/availability.hpp"

#include <fmt/format.h>

namespace rikaku {

std::optional<Finding> level_finding(const Scenario& scenario, const Receiver& rx, double level_dbm) {
    const int row = rx.station.row;
    const Conditions& conditions = scenario.conditions_of(row);
    const auto say = [&](bool is_breach, std::string_view how, double limit_dbm) {
        return Finding{.rule = "receive_level",
                       .is_breach = is_breach,
                       .message =
                           fmt::format("the receive level is {:.2f} dBm, {} {:.2f} dBm", level_dbm, how, limit_dbm)};
    };
    const std::optional<Threshold> threshold =
        threshold_of(scenario.network.systems[scenario.network.emission_of(row).system], scenario.own_figures_of(row));
    if (const double needed_dbm = threshold ? threshold->sensitivity_dbm() + rx.fade_db : -infinity;
        level_dbm < needed_dbm) {
        return say(true, rx.fade_db > 0 ? "and the sensitivity with the fade margin is" : "and the sensitivity is",
                   needed_dbm);
    }
    if (const double least_dbm = conditions.least_input_dbm.value_or(-infinity); level_dbm < least_dbm - printed_db) {
        return say(true, "and the standard range begins at", least_dbm);
    }
    if (const double most_dbm = conditions.max_input_dbm.value_or(infinity); level_dbm > most_dbm + printed_db) {
        return say(true, "and the most allowed is", most_dbm);
    }
    if (const double usual_dbm = conditions.usual_input_dbm.value_or(infinity); level_dbm > usual_dbm + printed_db) {
        return say(false, "and only a hard path may exceed", usual_dbm);
    }
    return std::nullopt;
}

std::optional<Finding> outage_finding(const LoadedScenario& study, const Physics& physics, const PlacedLink& link,
                                      const Emission& emission) {
    const std::optional<double> most_percent = study.scenario().conditions_of(link.rx.station.row).max_outage_percent;
    if (!most_percent) {
        return std::nullopt;
    }
    const double percent = Availability(study, physics, link, emission).rain({}).outage_alone_percent;
    if (std::isnan(percent)) {
        return Finding{.rule = "outage",
                       .is_breach = false,
                       .message =
                           "its outage is not checked; that needs propagation.rain_rate_mm_h and a noise figure"};
    }
    if (percent > *most_percent) {
        return Finding{.rule = "outage",
                       .message =
                           fmt::format("rain alone takes it out for {:.3g} % of the year, and the limit is {:g} %",
                                       percent, *most_percent)};
    }
    return std::nullopt;
}

} // namespace rikaku
