#pragma once

#include "rikaku/scenarios/equipment.hpp"
#include "rikaku/scenarios/section.hpp"

namespace rikaku {

inline constexpr double most_map_cells = 1e9;

/// Adds the maps of one [[map]] table to the scenario, whose stations must have been read.
void read_map(Section& section, Scenario& scenario, Equipment& equipment);

} // namespace rikaku
