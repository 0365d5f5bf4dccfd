#pragma once

#include "rikaku/host/runtime/work.hpp"

namespace rikaku {

/// The edges of blocks of about equal cost, from 0 to the number of anchors. These are in the order of their places,
/// so a block is a patch of ground. Its cost is taken to be the stations that its anchors have to screen.
std::vector<int> cut_into_blocks(const NetworkView& view, std::int64_t least_cost, int least_blocks);

/// A stage over all of a view's anchors.
struct AnchorStage {
    using Compute = std::function<void(Range anchors, ByteWriter&)>;

    std::function<Compute(const Engine&)> open;
    std::function<void(Range anchors, ByteReader&)> take;
    bool for_all = false;
};

void run_by_block(Work& work, const NetworkView& view, const AnchorStage& stage);

/// `Engine::run`, by block. Unless it is `for_all`, only the first rank gets the output.
EngineOutput run_engine(Work& work, const NetworkView& view, const EngineOptions& options, bool for_all = false);

} // namespace rikaku
