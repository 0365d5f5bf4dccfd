#include "rikaku/scenarios/readers/criterion_reader.hpp"

#include "rikaku/scenarios/readers/map_reader.hpp"

#include <algorithm>

namespace rikaku {
namespace {

void read_time_criterion(Section& section, Scenario& scenario) {
    const std::string name = read_plain_name(section);
    if (!name.empty() && std::ranges::count(scenario.criterion_labels, name) > 0) {
        section.fault("name", "is already the name of an earlier criterion; give each its own name");
    }
    if (scenario.criterion_labels.size() == most_criteria) {
        section.fault("name", fmt::format("is one criterion too many; a scenario can have {}", most_criteria));
    }
    scenario.criterion_labels.push_back(name);
    scenario.network.criteria.push_back({make_time_share(section.number("time_percent", allowed::time_percent)),
                                         float(section.number("allowance_db", {-100, 100, "dB"}, 0)),
                                         section.choice("power", {"maximum", "nominal"}, 0) == 1});
}

/// A setting that the criteria leave without effect must not pass in silence.
void warn_of_idle_settings(const Scenario& scenario, Faults& faults) {
    const NetworkSpec& network = scenario.network;
    const auto has_time = [&](double percent) {
        return std::ranges::any_of(network.criteria,
                                   [=](const TimeCriterion& one) { return one.time.percent == percent; });
    };
    const Location where{scenario.file.string()};
    if (const double percent = network.propagation.time_percent;
        !network.criteria.empty() && percent != 50 && !has_time(percent)) {
        faults.warn(where, finding("idle_setting.time_beside_criteria", percent));
    }
    if (!network.criteria.empty() && !facts_of(network.propagation.model).depends_on_time()) {
        faults.warn(where, finding("idle_setting.criteria_without_time", models_with_time()));
    }
    if (std::ranges::none_of(network.criteria, &TimeCriterion::is_nominal) &&
        std::ranges::any_of(network.links, [](const LinkSpec& link) { return link.atpc_range_db > 0; })) {
        faults.warn(where, finding("idle_setting.atpc"));
    }
}

} // namespace

void read_criteria(Section& document, Scenario& scenario) {
    document.each("criterion", [&](Section& section) { read_time_criterion(section, scenario); });
    if (document.faults().count() == 0) {
        warn_of_idle_settings(scenario, document.faults());
    }
    for (MapRequest& map : scenario.maps) {
        map.spec.tells_criterion = scenario.network.criteria.size() > 1;
    }
}

} // namespace rikaku
