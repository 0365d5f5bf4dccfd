#include "rikaku/host/studies/whatif/comparison.hpp"

#include "rikaku/scenarios/text/text.hpp"

#include <fmt/format.h>

#include <set>

namespace rikaku {
namespace {

/// Numbers sort as such, before texts.
using GroupKey = std::pair<double, std::string>;

/// The span of the system's bands; without any, the frequency to the nearest GHz or 100 MHz.
GroupKey band_of(const Scenario& scenario, int row) {
    const double frequency_mhz = scenario.network.emission_of(row).frequency_mhz;
    const std::vector<Band>& bands = scenario.conditions_of(row).bands;
    if (!bands.empty() && frequency_mhz >= bands.front().low_mhz && frequency_mhz <= bands.back().high_mhz) {
        return {bands.front().low_mhz,
                fmt::format("{:g}-{:g} GHz", bands.front().low_mhz / 1000, bands.back().high_mhz / 1000)};
    }
    const double unit_mhz = frequency_mhz < 1000 ? 100 : 1000;
    const double round_mhz = std::round(frequency_mhz / unit_mhz) * unit_mhz;
    return {round_mhz, fmt::format("{:g} GHz", round_mhz / 1000)};
}

template <class KeyOf>
Grouping group_routes(std::string by, const Routes& routes, const KeyOf& key_of_row) {
    std::map<GroupKey, std::vector<int>> members;
    for (int route = 0; route < routes.count(); ++route) {
        const GroupKey key = key_of_row(routes.rows[route].front());
        members[key].push_back(route);
    }
    Grouping grouping{std::move(by), {}, std::vector<int>(routes.count())};
    for (const auto& [key, in_group] : members) {
        for (const int route : in_group) {
            grouping.of_route[route] = static_cast<int>(grouping.values.size());
        }
        grouping.values.push_back(key.second);
    }
    return grouping;
}

void count_route(RouteCounts& counts, bool failed, bool fails) {
    ++counts.routes;
    counts.failing += fails ? 1 : 0;
    counts.newly_failing += fails && !failed ? 1 : 0;
    counts.newly_passing += failed && !fails ? 1 : 0;
}

/// Among the rows that `counts` picks. Gives the number of receivers that it is over.
template <class Counts>
int find_spread(const VariantResult& variant, const std::vector<double>& baseline_db, double cap_db,
                const Counts& counts, std::array<double, spread_percentiles.size()>& spread_db) {
    std::vector<double> changes_db;
    for (std::size_t row = 0; row < baseline_db.size(); ++row) {
        if (min(baseline_db[row], variant.margin_db[row]) < cap_db && counts(row)) {
            changes_db.push_back(min(variant.margin_db[row], cap_db) - min(baseline_db[row], cap_db));
        }
    }
    std::ranges::sort(changes_db);
    std::ranges::transform(spread_percentiles, spread_db.begin(),
                           [&](double percent) { return changes_db.empty() ? 0 : percentile_of(changes_db, percent); });
    return static_cast<int>(changes_db.size());
}

} // namespace

double percentile_of(const std::vector<double>& sorted, double percent) {
    const double place = double(sorted.size() - 1) * percent / 100;
    const auto below = static_cast<std::size_t>(place);
    return blend(sorted[below], sorted[min(below + 1, sorted.size() - 1)], place - double(below));
}

std::vector<Grouping> groupings_of(const Scenario& scenario, const Routes& routes,
                                   const std::vector<std::string>& columns) {
    std::vector<Grouping> groupings{group_routes("band", routes, [&](int row) { return band_of(scenario, row); })};
    for (const std::string& column : columns) {
        if (column != "band") {
            const std::vector<std::string> cells = read_link_column(scenario, column);
            groupings.push_back(group_routes(column, routes, [&](int row) {
                return GroupKey(parse_number(cells[row]).value_or(infinity), cells[row]);
            }));
        }
    }
    return groupings;
}

std::vector<bool> Grouping::routes_with(const std::vector<std::string>& some) const {
    std::vector<bool> has(of_route.size());
    for (std::size_t route = 0; route < has.size(); ++route) {
        has[route] = std::ranges::count(some, values[of_route[route]]) > 0;
    }
    return has;
}

std::vector<std::string> bands_of(const Scenario& scenario, const std::vector<LinkEnd>& ends) {
    std::set<std::pair<int, double>> seen;
    std::set<GroupKey> bands;
    for (const LinkEnd end : ends) {
        if (const Emission& emission = scenario.network.emission_of(end.row);
            seen.emplace(emission.system, emission.frequency_mhz).second) {
            bands.insert(band_of(scenario, end.row));
        }
    }
    std::vector<std::string> names(bands.size());
    std::ranges::transform(bands, names.begin(), &GroupKey::second);
    return names;
}

void compare_margins(VariantResult& variant, const std::vector<double>& baseline_db, const Routes& routes,
                     const std::vector<Grouping>& groupings, double cap_db) {
    const std::vector<bool> failed = routes.failing(baseline_db);
    const std::vector<bool> fails = routes.failing(variant.margin_db);
    const std::vector<bool> is_in_bands = groupings.front().routes_with(variant.bands);
    variant.counts = variant.counts_in_bands = variant.protected_counts = {};
    variant.route_change.clear();
    variant.groups.clear();
    for (int route = 0; route < routes.count(); ++route) {
        if (routes.receives[route]) {
            count_route(variant.counts, failed[route], fails[route]);
        }
        if (routes.receives[route] && is_in_bands[route]) {
            count_route(variant.counts_in_bands, failed[route], fails[route]);
        }
    }
    for (const int route : routes.of_row) {
        variant.route_change.push_back(static_cast<std::int8_t>(int(fails[route]) - int(failed[route])));
    }
    for (std::size_t row = routes.of_row.size(); row < baseline_db.size(); ++row) {
        count_route(variant.protected_counts, baseline_db[row] < 0, variant.margin_db[row] < 0);
    }
    for (const Grouping& grouping : groupings) {
        const std::size_t first = variant.groups.size();
        for (const std::string& value : grouping.values) {
            variant.groups.push_back({grouping.by, value});
        }
        for (int route = 0; route < routes.count(); ++route) {
            if (routes.receives[route]) {
                count_route(variant.groups[first + grouping.of_route[route]].counts, failed[route], fails[route]);
            }
        }
    }
    variant.spread_receivers =
        find_spread(variant, baseline_db, cap_db, [](std::size_t /*row*/) { return true; }, variant.spread_db);
    find_spread(
        variant, baseline_db, cap_db,
        [&](std::size_t row) { return row < routes.of_row.size() && is_in_bands[routes.of_row[row]]; },
        variant.spread_in_bands_db);
}

} // namespace rikaku
