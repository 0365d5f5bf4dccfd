#pragma once

#include "rikaku/scenarios/equipment.hpp"

namespace rikaku {

/// Reads `scenario.links_file` into the scenario's links and their labels.
void read_link_table(Scenario& scenario, Equipment& equipment, Faults& faults);

} // namespace rikaku
