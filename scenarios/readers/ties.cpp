#include "rikaku/scenarios/readers/ties.hpp"

#include "rikaku/kernels/geodesy/geodesic.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <fmt/format.h>

#include <map>
#include <unordered_map>

namespace rikaku {
namespace {

bool are_within(const StationSpec& a, const StationSpec& b, double km) {
    return geodesic_between(make_site(a.place), make_site(b.place)).distance_km <= km;
}

/// A column "group" may also have been meant as a label, such as an operator's name. That would hide interference.
void number_groups(Scenario& scenario, Faults& faults) {
    constexpr double one_site_km = 1;
    std::vector<LinkSpec>& links = scenario.network.links;
    std::unordered_map<std::string_view, int> number_of;
    std::unordered_map<int, int> first_whole_row;
    for (int row = 0; row < std::ssize(links); ++row) {
        const LinkLabel& label = scenario.link_labels[row];
        if (label.group.empty()) {
            continue;
        }
        LinkSpec& link = links[row];
        link.ties.group = number_of.try_emplace(label.group, row + 1).first->second;
        if (!link.has_both_ends()) {
            continue;
        }
        const int first = first_whole_row.try_emplace(link.ties.group, row).first->second;
        const auto meets_first = [&](const StationSpec& end) {
            return are_within(end, links[first].tx, one_site_km) || are_within(end, links[first].rx, one_site_km);
        };
        if (!meets_first(link.tx) && !meets_first(link.rx)) {
            faults.warn(
                scenario.location_of(row),
                finding("group_without_site", in_quotes(scenario.link_labels[first].id), in_quotes(label.group)));
        }
    }
}

void find_twins(Scenario& scenario, Faults& faults) {
    constexpr double km_per_deg = 110;
    std::vector<LinkSpec>& links = scenario.network.links;
    if (std::ranges::none_of(links, [](const LinkSpec& link) { return link.xpic_db > 0; })) {
        return;
    }
    const double site_km = max(scenario.network.pairs.same_site_m, 1.0) / 1000;
    std::multimap<std::pair<double, double>, int> by_frequency_and_latitude;
    for (int row = 0; row < std::ssize(links); ++row) {
        if (links[row].has_both_ends()) {
            by_frequency_and_latitude.emplace(std::pair(links[row].emission.frequency_mhz, links[row].tx.place.lat_deg),
                                              row);
        }
    }
    for (int row = 0; row < std::ssize(links); ++row) {
        LinkSpec& link = links[row];
        if (link.xpic_db == 0) {
            continue;
        }
        link.ties.twins = link.ties.twins == 0 ? row + 1 : link.ties.twins;
        const auto near = [&](double km) {
            return std::pair(link.emission.frequency_mhz, link.tx.place.lat_deg + km / km_per_deg);
        };
        bool has_twin = false;
        const auto last = by_frequency_and_latitude.upper_bound(near(site_km));
        for (auto at = by_frequency_and_latitude.lower_bound(near(-site_km)); at != last; ++at) {
            if (LinkSpec& other = links[at->second];
                are_within(link.tx, other.tx, site_km) && are_within(link.rx, other.rx, site_km)) {
                other.ties.twins = link.ties.twins;
                has_twin = has_twin || int(other.emission.polarization) * int(link.emission.polarization) < 0;
            }
        }
        if (!has_twin) {
            faults.warn(scenario.location_of(row), finding("xpic_without_twin"));
        }
    }
}

} // namespace

void tie_rows(Scenario& scenario, Faults& faults) {
    number_groups(scenario, faults);
    find_twins(scenario, faults);
}

} // namespace rikaku
