#pragma once

#include "rikaku/scenarios/patterns/antenna_entry.hpp"
#include "rikaku/scenarios/toml/section.hpp"

namespace rikaku {

/// Reads an [antenna.array] table into the antenna's entry.
void read_array(Section& section, AntennaEntry& entry);

} // namespace rikaku
