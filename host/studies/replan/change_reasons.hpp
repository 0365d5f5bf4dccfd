#pragma once

#include "rikaku/host/studies/replan/hops.hpp"
#include "rikaku/host/studies/replan/search/plan_state.hpp"

namespace rikaku {

/// Why a hop changes, in a few words. `state` holds the final plan, and holds it again afterwards.
std::string reason_for_change(const Scenario& scenario, planning::PlanState& state, int hop,
                              const std::vector<bool>& failed_before, const ReplanOptions& options);

} // namespace rikaku
