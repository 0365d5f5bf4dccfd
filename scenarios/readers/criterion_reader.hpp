#pragma once

#include "rikaku/scenarios/scenario.hpp"
#include "rikaku/scenarios/toml/section.hpp"

namespace rikaku {

/// The [[criterion]] tables. The settings and the links must have been read.
void read_criteria(Section& document, Scenario& scenario);

} // namespace rikaku
