#pragma once

#include "rikaku/scenarios/scenario.hpp"

namespace rikaku {

/// Throws MachineError, with a cell size that would fit, if the maps could take more than the free bytes.
void check_room_for_maps(const Scenario& scenario, std::uintmax_t free_bytes);

} // namespace rikaku
