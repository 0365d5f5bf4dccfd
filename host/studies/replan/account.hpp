#pragma once

#include "rikaku/host/studies/replan/hops.hpp"
#include "rikaku/host/studies/replan/plan_search.hpp"

namespace rikaku {

/// Fills in what a plan changes and what it leaves undone. `result` has its margins before and its run after, and
/// `scenario` is that of the new plan. Gives warnings.
std::vector<Finding> account_for(ReplanResult& result, const Scenario& scenario, const Hops& hops,
                                 const FoundPlan& plan);

/// Counts the changes for each value of each column.
void list_work(ReplanResult& result, const Hops& hops, const std::vector<OwnColumn>& columns);

} // namespace rikaku
