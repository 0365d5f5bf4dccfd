#pragma once

#include "rikaku/scenarios/scenario.hpp"

namespace rikaku {

/// Numbers the rows' groups, and the routes on which a row has a canceller. Gives the rows whose ties have changed.
std::vector<int> tie_rows(Scenario& scenario);

/// Warns of ties that look unmeant.
void warn_of_ties(const Scenario& scenario, Faults& faults);

} // namespace rikaku
