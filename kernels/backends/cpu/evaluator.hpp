#pragma once

#include "rikaku/kernels/backends/cpu/shared_scan_cache.hpp"

#include <hwy/contrib/sort/vqsort.h>

namespace rikaku::cpu {

/// The scan and the loss of the CPU's pipeline, for one thread. It is the same for every accumulator.
class Evaluator {
public:
    struct Job {
        int anchor;
        int peer;
        EvaluatedPair* passes; ///< Where its results go, one for each pass.
    };

    /// The arguments must outlive it.
    Evaluator(const std::vector<Pass>& passes, const SharedScanCache& cache) : passes_(&passes), cache_(&cache) {}

    /// It sweeps once round the compass from `centre`, so that each path finds most of its terrain in the CPU's cache.
    void evaluate(const NetworkView& network, const std::vector<Job>& jobs, const Site& centre,
                  const hwy::Sorter& sort);

private:
    void evaluate_together(const NetworkView& network, std::span<const Job* const> jobs);

    const std::vector<Pass>* passes_;
    const SharedScanCache* cache_;
    ScanBuffers buffers_;
    std::vector<std::uint64_t> order_; ///< A job's bearing above its number.
    std::array<PairPath, batch_size> paths_;
    std::array<AnyShape<float>, batch_size> shapes_{};
    std::array<PathLoss<float>, batch_size> losses_{};
};

} // namespace rikaku::cpu
