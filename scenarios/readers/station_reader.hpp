#pragma once

#include "rikaku/scenarios/readers/equipment.hpp"
#include "rikaku/scenarios/toml/section.hpp"

namespace rikaku {

ProtectedSpec read_protected_station(Section& section, Equipment& equipment, const Datum& of_tables);

ProbeSpec read_probe(Section& section, Equipment& equipment, bool transmits);

} // namespace rikaku
