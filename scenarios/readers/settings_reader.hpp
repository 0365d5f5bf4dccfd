#pragma once

#include "rikaku/scenarios/scenario.hpp"
#include "rikaku/scenarios/toml/section.hpp"

namespace rikaku {

/// Reads [terrain], [propagation], [pairs] and [[channel_plan]].
void read_settings(Section& document, Scenario& scenario);

} // namespace rikaku
