#pragma once

#include "rikaku/scenarios/scenario.hpp"

namespace rikaku {

/// Numbers the rows' groups, and finds the twins of the rows that have a canceller. It warns of what looks unmeant.
void tie_rows(Scenario& scenario, Faults& faults);

} // namespace rikaku
