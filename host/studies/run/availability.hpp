#pragma once

#include "rikaku/host/runtime/loaded_scenario.hpp"

namespace rikaku {

/// What rain does to the receiver of a row, under the interference of `interference sum`.
RainResult rain_at(const LoadedScenario& study, const Network& network, int row, const InterferenceSum& sum);

} // namespace rikaku
