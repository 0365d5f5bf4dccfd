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

/// No power is permitted inside a distance that must be kept, so such a map cannot give an EIRP. The systems must be
/// connected.
void check_eirp_maps(const Scenario& scenario, Faults& faults);

/// A name that serves as a netCDF group and in a file's name.
std::string plain_name(std::string text);
/// The receivers that a key names by their ids. "all" stands for the protected stations.
std::vector<int> read_receiver_rows(Section& section, const std::string& key, const Scenario& scenario);

} // namespace rikaku
