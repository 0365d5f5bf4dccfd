#pragma once

#include "rikaku/scenarios/scenario.hpp"

namespace rikaku {

// Values that are legal, but are more likely a mistake than meant. Each would tend to hide interference.

/// Its aims, its stated level, its feeders and its noise figure.
void warn_of_implausible_row(const Scenario& scenario, int row, Faults& faults);

/// Rows that stand alone, and would stand among the others if a coordinate had the other sign.
void warn_of_wrong_signs(const Scenario& scenario, Faults& faults);

/// The time percentage, the criteria and the deployments.
void warn_of_implausible_settings(const Scenario& scenario, Faults& faults);

} // namespace rikaku
