#include "rikaku/host/studies/check/new_hops.hpp"

#include "rikaku/kernels/geodesy/geodesic.hpp"
#include "rikaku/scenarios/open_channels.hpp"

#include <map>

namespace rikaku {
namespace {

void add_every_channel(NewHop& hop, const ChannelPlan& plan, const std::vector<bool>& is_high) {
    for (int channel = 0; channel < plan.count; ++channel) {
        std::vector<RowChannel> rows(is_high.size());
        std::ranges::transform(is_high, rows.begin(), [&](bool high) {
            return RowChannel{plan.centre_mhz({channel, high}), high ? plan.duplex_mhz : -plan.duplex_mhz};
        });
        hop.channels.insert(rows);
    }
}

/// Adds the plan's channels if it holds every row, and the rows of each half share a frequency.
void add_channels(NewHop& hop, const NetworkSpec& spec, const ChannelPlan& plan, bool holds_any) {
    std::vector<bool> is_high;
    std::map<bool, double> frequency_of_half;
    for (int row = hop.rows.first; row < hop.rows.last; ++row) {
        const double frequency_mhz = spec.emission_of(row).frequency_mhz;
        const std::optional<bool> high = plan.is_high(frequency_mhz);
        is_high.push_back(high.value_or(false));
        if ((!high && !holds_any) ||
            frequency_of_half.try_emplace(is_high.back(), frequency_mhz).first->second != frequency_mhz) {
            return;
        }
    }
    add_every_channel(hop, plan, is_high);
}

/// Rows that run the way of the first share its half of the plan, and those that run back have the other half.
void add_both_senses(NewHop& hop, const NetworkSpec& spec, const ChannelPlan& plan) {
    const auto km_between = [](const StationSpec& a, const StationSpec& b) {
        return geodesic_between(make_site(a.place), make_site(b.place)).distance_km;
    };
    const LinkSpec& first = spec.links[hop.rows.first];
    std::vector<bool> runs_back;
    for (int row = hop.rows.first; row < hop.rows.last; ++row) {
        const LinkSpec& link = spec.links[row];
        if (link.has_both_ends() && first.has_both_ends()) {
            runs_back.push_back(km_between(link.tx, first.rx) + km_between(link.rx, first.tx) <
                                km_between(link.tx, first.tx) + km_between(link.rx, first.rx));
            continue;
        }
        // A lone station runs with the first row if it has the role that this row has at its site.
        constexpr double one_site_km = 1;
        const LinkSpec& lone = link.has_both_ends() ? first : link;
        const LinkSpec& other = link.has_both_ends() ? link : first;
        const double to_tx_km = km_between(lone.tx, other.tx);
        const bool at_sender = other.has_both_ends() ? to_tx_km < km_between(lone.tx, other.rx)
                                                     : (to_tx_km < one_site_km) != other.tx.is_absent;
        runs_back.push_back(at_sender == lone.tx.is_absent);
    }
    add_every_channel(hop, plan, runs_back);
    runs_back.flip();
    add_every_channel(hop, plan, runs_back);
}

} // namespace

std::vector<NewHop> new_hops_of(const Scenario& scenario) {
    const std::vector<LinkLabel>& labels = scenario.link_labels;
    std::vector<NewHop> hops;
    for (int row = scenario.first_new_link; row < static_cast<int>(labels.size()); ++row) {
        if (hops.empty() || labels[row].hop.empty() || labels[row].hop != labels[row - 1].hop) {
            hops.push_back({{row, row}, {}, labels[row].seeks_channel});
        }
        ++hops.back().rows.last;
    }
    for (NewHop& hop : hops) {
        if (hop.seeks_channel) {
            for (const ChannelPlan& plan :
                 plans_for_system(scenario, scenario.network.emission_of(hop.rows.first).system)) {
                add_both_senses(hop, scenario.network, plan);
            }
            continue;
        }
        for (const ChannelPlan& plan : scenario.channel_plans) {
            add_channels(hop, scenario.network, plan, false);
        }
        if (hop.channels.empty()) {
            for (const ChannelPlan& plan : scenario.conditions_of(hop.rows.first).channels) {
                add_channels(hop, scenario.network, plan, plan.duplex_mhz == 0);
            }
        }
    }
    return hops;
}

std::vector<Emission> spare_channels(const NetworkSpec& spec, const std::vector<NewHop>& hops) {
    std::vector<Emission> spare;
    for (const NewHop& hop : hops) {
        for (const std::vector<RowChannel>& rows : hop.channels) {
            for (int i = 0; i < hop.rows.size(); ++i) {
                spare.push_back({rows[i].frequency_mhz, spec.emission_of(hop.rows.first + i).system});
            }
        }
    }
    return spare;
}

} // namespace rikaku
