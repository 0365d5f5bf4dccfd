#pragma once

#include "rikaku/host/runtime/blocks.hpp"
#include "rikaku/host/studies/replan/search/coupling.hpp"
#include "rikaku/kernels/pairs/network.hpp"

namespace rikaku {

/// Calls `use` with a pipeline's parts, in which each row may be on any of its channels, with either polarisation.
void with_couplings(const NetworkSpec& spec, const Network& network, const planning::Problem& problem,
                    const planning::ChannelModel& model,
                    const std::function<void(const Arrangement&, const Couplings&)>& use, bool exhaustive = false);

/// The stage that fills `by_row` with every receiver's edges. It counts the rows in `taken`.
AnchorStage coupling_stage(const Couplings& couplings, std::vector<planning::Incoming>& by_row, int& taken);

} // namespace rikaku
