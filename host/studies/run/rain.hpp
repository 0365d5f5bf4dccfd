#pragma once

#include "rikaku/host/runtime/loaded_scenario.hpp"

namespace rikaku {

/// What rain does to the receiver of a row, under the interference of `tally`.
RainResult rain_at(const Study& study, const Network& network, int row, const Tally& tally);

} // namespace rikaku
