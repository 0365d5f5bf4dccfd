#pragma once

#include "rikaku/results/whatif_result.hpp"
#include "rikaku/scenarios/routes.hpp"
#include "rikaku/scenarios/selection.hpp"

namespace rikaku {

/// Straight between the two nearest of some sorted values.
double percentile_of(const std::vector<double>& sorted, double percent);

/// Routes sorted by their band, or by a column of their first row.
struct Grouping {
    std::string by;
    std::vector<std::string> values;
    std::vector<int> of_route;

    /// For each route, whether it has one of these values.
    std::vector<bool> routes_with(const std::vector<std::string>& some) const;
};

/// By band, and then by each column. Throws InputError if the table lacks one.
std::vector<Grouping> groupings_of(const Scenario& scenario, const Routes& routes,
                                   const std::vector<std::string>& columns);

/// The names of the bands that these ends are in.
std::vector<std::string> bands_of(const Scenario& scenario, const std::vector<LinkEnd>& ends);

/// Fills in a variant's counts and spread from its margins and its bands.
void compare_margins(VariantResult& variant, const std::vector<double>& baseline_db, const Routes& routes,
                     const std::vector<Grouping>& groupings, double cap_db);

} // namespace rikaku
