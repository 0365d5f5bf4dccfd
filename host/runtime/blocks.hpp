#pragma once

#include "rikaku/host/runtime/work.hpp"

namespace rikaku {

/// A stage that takes all of a view's anchors through a pipeline. The anchors are in the order of their places, so a
/// block of them is a patch of ground.
struct AnchorStage {
    RecordKind kind;
    AnyAccumulator accumulator;
    /// Makes a block's record. The block's `anchors` are those `in_results`.
    std::function<Record(Range anchors, const PipelineResults& results, Range in_results)> record;
    std::function<void(Range anchors, const Record&)> take;
    std::function<Record(Range anchors, std::string_view bytes)> from_format_1;
    bool for_all = false;
    /// Once it returns true, the remaining blocks get empty records.
    std::function<bool()> is_cancelled = [] { return false; };
};

void run_by_block(Work& work, const NetworkView& view, std::optional<std::size_t> batch_bytes,
                  const AnchorStage& stage);

} // namespace rikaku
