#pragma once

#include "rikaku/scenarios/readers/equipment.hpp"
#include "rikaku/scenarios/toml/section.hpp"

namespace rikaku {

inline constexpr double most_map_cells = 1e9;

/// Adds the maps of one [[map]] table to the scenario, whose stations must have been read.
void read_map(Section& section, Scenario& scenario, Equipment& equipment);

/// The key "bounds", as [south, west, north, east]. The east edge may lie beyond 180 degrees.
std::optional<Bounds> read_bounds(Section& section);
/// The key "name", which must serve as a netCDF group and in a file's name.
std::string read_plain_name(Section& section);

} // namespace rikaku
