#pragma once

#include "rikaku/scenarios/readers/equipment.hpp"
#include "rikaku/scenarios/toml/section.hpp"

namespace rikaku {

/// Reads [[deployment]] and [sharing]. The stations and the maps must have been read.
void read_sharing(Section& document, Scenario& scenario, Equipment& equipment);

} // namespace rikaku
