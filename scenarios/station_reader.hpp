#pragma once

#include "rikaku/scenarios/equipment.hpp"
#include "rikaku/scenarios/section.hpp"

namespace rikaku {

ProtectedSpec read_protected_station(Section& section, Equipment& equipment);

} // namespace rikaku
