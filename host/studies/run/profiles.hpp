#pragma once

#include "rikaku/kernels/pairs/network.hpp"
#include "rikaku/results/run_result.hpp"

namespace rikaku {

/// The ground under the strongest interferer's path, for the receivers with the least margins.
std::vector<WorstPath> worst_paths(const Network& network, const std::vector<ReceiverResult>& receivers);

} // namespace rikaku
