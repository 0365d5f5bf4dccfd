#include "rikaku/scenarios/open_channels.hpp"
#include "rikaku/scenarios/text/ranges.hpp"

#include <algorithm>

namespace rikaku {
namespace {

const std::vector<ChannelPlan>& own_plans(const Scenario& scenario, int system) {
    return scenario.catalog.systems.at(scenario.system_names[system]).conditions.channels;
}

} // namespace

bool suits_system(const Scenario& scenario, int system, double frequency_mhz) {
    const std::vector<ChannelPlan>& own = own_plans(scenario, system);
    const auto lists = [&](const ChannelPlan& plan) { return plan.place_of(frequency_mhz).has_value(); };
    return allowed::frequency.contains(frequency_mhz) && !scenario.system_breaks_band(system, frequency_mhz) &&
           (own.empty() || std::ranges::any_of(own, lists));
}

std::optional<double> first_suitable_mhz(const Scenario& scenario, int system, const ChannelPlan& plan) {
    for (const bool is_high : {false, true}) {
        for (int channel = 0; channel < plan.count; ++channel) {
            if (const double mhz = plan.centre_mhz({channel, is_high}); suits_system(scenario, system, mhz)) {
                return mhz;
            }
        }
    }
    return std::nullopt;
}

std::vector<ChannelPlan> plans_for_system(const Scenario& scenario, int system) {
    const auto is_useless = [&](const ChannelPlan& plan) { return !first_suitable_mhz(scenario, system, plan); };
    std::vector<ChannelPlan> plans = scenario.channel_plans;
    std::erase_if(plans, is_useless);
    if (plans.empty()) {
        plans = own_plans(scenario, system);
        std::erase_if(plans, is_useless);
        return plans;
    }
    const auto misfit = [&](const ChannelPlan& plan) {
        return abs(std::log(plan.spacing_mhz / scenario.network.systems[system].channel_mhz));
    };
    const double least = misfit(std::ranges::min(plans, {}, misfit));
    std::erase_if(plans, [&](const ChannelPlan& plan) { return misfit(plan) > least + 1e-9; });
    return plans;
}

} // namespace rikaku
