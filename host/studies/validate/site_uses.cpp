#include "rikaku/host/studies/validate/site_uses.hpp"

#include <unordered_map>

namespace rikaku {

std::vector<SiteUse> site_uses(const Scenario& scenario) {
    const NetworkSpec& spec = scenario.network;
    std::vector<SiteUse> uses(spec.receiver_count());
    for (std::size_t row = 0; row < uses.size(); ++row) {
        uses[row] = {spec.emission_of(row).frequency_mhz, spec.systems[spec.emission_of(row).system].occupied_mhz};
    }
    std::unordered_map<std::string_view, std::size_t> first_of_hop(spec.links.size());
    for (std::size_t row = 0; row < spec.links.size(); ++row) {
        SiteUse& use = uses[row];
        for (const ChannelPlan& plan : scenario.channel_plans) {
            if (const std::optional<bool> high = plan.is_high(use.frequency_mhz)) {
                use.duplex_mhz = *high ? plan.duplex_mhz : -plan.duplex_mhz;
                break;
            }
        }
        if (const std::string& hop = scenario.link_labels[row].hop; !hop.empty()) {
            SiteUse& first = uses[first_of_hop.try_emplace(hop, row).first->second];
            if (const double gap_mhz = use.frequency_mhz - first.frequency_mhz; gap_mhz != 0) {
                use.duplex_mhz = gap_mhz;
                first.duplex_mhz = -gap_mhz;
            }
        }
    }
    return uses;
}

} // namespace rikaku
