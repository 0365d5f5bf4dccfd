#pragma once

#include "rikaku/host/studies/replan/hops.hpp"

namespace rikaku {

/// Fills in what a plan changes and what it leaves undone. `result` has its margins before and its run after, and
/// `scenario` is that of the new plan. Gives warnings.
std::vector<std::string> account_for(ReplanResult& result, const Scenario& scenario, const Hops& hops,
                                     const planning::Assignment& assignment);

} // namespace rikaku
