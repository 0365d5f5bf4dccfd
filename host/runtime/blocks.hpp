#pragma once

#include "rikaku/host/runtime/work.hpp"
#include "rikaku/kernels/backends/row_results.hpp"

namespace rikaku {

/// A stage that takes some rows' anchors through a pipeline. The rows are in the order of their places, so a block of
/// them is a patch of ground. A record has entries for every row of its block, also for one without such a station.
struct AnchorStage {
    RecordKind kind;
    AnyAccumulator accumulator;
    std::function<Record(const RowResults&)> record;
    std::function<void(std::span<const int> rows, const Record&)> take;
    std::function<Record(std::span<const int> rows, std::string_view bytes)> from_format_1;
    bool for_all = false;
    /// Once it returns true, the remaining blocks get empty records.
    std::function<bool()> is_cancelled = [] { return false; };
};

void run_by_block(Work& work, const Arrangement& stations, std::span<const int> rows,
                  std::optional<std::size_t> batch_bytes, const AnchorStage& stage);

} // namespace rikaku
