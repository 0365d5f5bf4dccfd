#pragma once

// Every rank goes through a study's stages in the same order. A stage is cut into blocks, whose results depend on
// nothing but the inputs and the stages before. So it does not matter who computes a block, or in which run.

#include "rikaku/kernels/backends/engine.hpp"
#include "rikaku/results/checkpoint/record.hpp"

#include <functional>

namespace rikaku {

struct Stage {
    enum class Spread : std::uint8_t {
        stretches, ///< Each rank has a stretch of neighbouring blocks, which read the same terrain.
        in_order,  ///< Large results are dealt in order and few at a time, so that they need not wait in memory.
        on_host,   ///< The blocks need threads, and no engine.
    };
    /// Computes a batch of blocks, and gives a record for each. A device's two drivers may call it at once.
    using Compute = std::function<std::vector<Record>(const std::vector<int>& blocks)>;

    RecordKind kind;
    Spread spread = Spread::stretches;
    int blocks = 0;
    /// Prepares an engine for this stage. It is called only for an engine that has been dealt a block.
    std::function<Compute(const Engine&)> open;
    /// It gets the records in the order of the blocks, one at a time, while later ones are still being computed.
    std::function<void(int block, const Record&)> take;
    /// Reads a block that an old checkpoint holds.
    std::function<Record(int block, std::string_view bytes)> from_format_1;
    /// How much of the progress bar a block stands for.
    std::function<std::size_t(int block)> steps = [](int) { return 0; };
    bool for_all = false; ///< Every rank takes the records, not the first alone.
    /// A device takes as many blocks at once as its memory allows at about this size, but no more than `most_together`.
    std::size_t device_bytes_per_block = 1;
    int most_together = std::numeric_limits<int>::max();
};

} // namespace rikaku
