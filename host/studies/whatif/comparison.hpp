#pragma once

#include "rikaku/host/studies/whatif/routes.hpp"
#include "rikaku/results/whatif_result.hpp"

namespace rikaku {

/// Straight between the two nearest of some sorted values.
double percentile_of(const std::vector<double>& sorted, double percent);

/// Routes sorted by their band, or by a column of their first row.
struct Grouping {
    std::string by;
    std::vector<std::string> values;
    std::vector<int> of_route;
};

/// By band, and then by each column. Throws InputError if the table lacks one.
std::vector<Grouping> groupings_of(const Scenario& scenario, const Routes& routes,
                                   const std::vector<std::string>& columns);

/// Fills in a variant's counts and spread from its margins.
void compare_margins(VariantResult& variant, const std::vector<double>& baseline_db, const Routes& routes,
                     const std::vector<Grouping>& groupings, double cap_db);

} // namespace rikaku
