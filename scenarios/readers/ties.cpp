#include "rikaku/scenarios/readers/ties.hpp"

#include "rikaku/kernels/geodesy/geodesic.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <set>
#include <unordered_map>

namespace rikaku {
namespace {

bool are_within(const StationSpec& a, const StationSpec& b, double km) {
    return geodesic_between(make_site(a.place), make_site(b.place)).distance_km <= km;
}

/// A column "group" may also have been meant as a label, such as an operator's name. That would hide interference.
void warn_of_scattered_groups(const Scenario& scenario, Faults& faults) {
    constexpr double one_site_km = 1;
    const std::vector<LinkSpec>& links = scenario.network.links;
    std::unordered_map<int, int> first_whole_row;
    for (int row = 0; row < std::ssize(links); ++row) {
        const LinkSpec& link = links[row];
        if (link.ties.group == 0 || !link.has_both_ends()) {
            continue;
        }
        const int first = first_whole_row.try_emplace(link.ties.group, row).first->second;
        const auto meets_first = [&](const StationSpec& end) {
            return are_within(end, links[first].tx, one_site_km) || are_within(end, links[first].rx, one_site_km);
        };
        if (!meets_first(link.tx) && !meets_first(link.rx)) {
            faults.warn(scenario.location_of(row),
                        finding("group_without_site", in_quotes(scenario.link_labels[first].id),
                                in_quotes(scenario.link_labels[row].group)));
        }
    }
}

/// The rows that have a canceller, by the latitude of their transmitters.
using Cancellers = std::multimap<double, int>;

/// One more than the first of those rows that runs between the same two sites, or 0.
int route_of(const NetworkSpec& spec, const LinkSpec& link, const Cancellers& cancellers) {
    constexpr double km_per_deg = 110;
    const double site_km = max(spec.pairs.same_site_m, 1.0) / 1000;
    int route = 0;
    for (auto at = cancellers.lower_bound(link.tx.place.lat_deg - site_km / km_per_deg);
         at != cancellers.end() && at->first <= link.tx.place.lat_deg + site_km / km_per_deg; ++at) {
        const LinkSpec& other = spec.links[at->second];
        if ((route == 0 || at->second < route) &&
            abs(link.rx.place.lat_deg - other.rx.place.lat_deg) <= site_km / km_per_deg &&
            are_within(link.tx, other.tx, site_km) && are_within(link.rx, other.rx, site_km)) {
            route = at->second + 1;
        }
    }
    return route;
}

} // namespace

std::vector<int> tie_rows(Scenario& scenario) {
    std::vector<LinkSpec>& links = scenario.network.links;
    Cancellers cancellers;
    for (int row = 0; row < std::ssize(links); ++row) {
        if (links[row].xpic_db > 0 && links[row].has_both_ends()) {
            cancellers.emplace(links[row].tx.place.lat_deg, row);
        }
    }
    std::unordered_map<std::string_view, int> number_of;
    std::vector<int> changed;
    for (int row = 0; row < std::ssize(links); ++row) {
        const std::string& group = scenario.link_labels[row].group;
        const Ties ties{
            group.empty() ? 0 : number_of.try_emplace(group, row + 1).first->second,
            !cancellers.empty() && links[row].has_both_ends() ? route_of(scenario.network, links[row], cancellers) : 0};
        if (std::exchange(links[row].ties, ties) != ties) {
            changed.push_back(row);
        }
    }
    return changed;
}

void warn_of_ties(const Scenario& scenario, Faults& faults) {
    warn_of_scattered_groups(scenario, faults);
    const std::vector<LinkSpec>& links = scenario.network.links;
    std::set<std::tuple<int, double, int>> uses;
    for (const LinkSpec& link : links) {
        if (link.ties.twins != 0 && link.emission.polarization != Polarization::other) {
            uses.emplace(link.ties.twins, link.emission.frequency_mhz, int(link.emission.polarization));
        }
    }
    for (int row = 0; row < std::ssize(links); ++row) {
        const LinkSpec& link = links[row];
        if (link.xpic_db > 0 &&
            !uses.contains({link.ties.twins, link.emission.frequency_mhz, -int(link.emission.polarization)})) {
            faults.warn(scenario.location_of(row), finding("xpic_without_twin"));
        }
    }
}

} // namespace rikaku
