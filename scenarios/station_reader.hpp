#pragma once

#include "rikaku/scenarios/equipment.hpp"
#include "rikaku/scenarios/section.hpp"

namespace rikaku {

ProtectedSpec read_protected_station(Section& section, Equipment& equipment, const Datum& of_tables);

ProbeSpec read_probe(Section& section, Equipment& equipment, bool transmits);

} // namespace rikaku
