#pragma once

#include "launch.hpp"

#include <span>

namespace ptx {

/// Runs thread blocks of one launch on one core. The threads take turns: each runs until it must wait for others.
class BlockRunner {
public:
    /// `races` may be null.
    BlockRunner(const Launch& launch, RaceDetector* races);
    BlockRunner(const BlockRunner&) = delete;
    BlockRunner(BlockRunner&&) = delete;
    BlockRunner& operator=(const BlockRunner&) = delete;
    BlockRunner& operator=(BlockRunner&&) = delete;
    ~BlockRunner() = default;

    /// Throws KernelFault.
    void run(GridPlace index);
    /// The instructions of all blocks so far.
    const Work& work() const { return work_; }

private:
    void start_threads();
    /// Returns when every lane has finished or stands at the block's barrier.
    void run_warp(std::span<Thread> warp);
    /// Answers one warp operation that all of its lanes have reached. Returns false if no lane waits for one.
    bool answer_warp(std::span<Thread> warp) const;
    /// Returns false if all threads have finished.
    bool release_barrier();

    Block block_;
    bool is_reversed_;
    std::vector<Thread> threads_;
    std::size_t kept_words_;
    std::size_t local_words_;
    std::vector<std::max_align_t> kept_registers_;
    std::vector<std::max_align_t> local_memory_;
    std::vector<std::max_align_t> shared_memory_;
    Work work_;
};

} // namespace ptx
