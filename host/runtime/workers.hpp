#pragma once

#include "rikaku/host/runtime/backend.hpp"
#include "rikaku/host/runtime/stage.hpp"
#include "rikaku/kernels/base/stopwatch.hpp"

#include <atomic>

namespace rikaku {

/// One rank's threads or devices, which compute the blocks of a stage.
class Workers {
public:
    struct Finished {
        int block;
        Bytes record;
    };
    /// Hands in finished blocks, and gets up to `wanted` more. It gets none once all blocks are dealt.
    using Exchange = std::function<std::vector<int>(std::vector<Finished> finished, int wanted)>;

    struct Setting {
        const Backend* backend;
        int ranks;
        std::optional<std::size_t> batch_bytes;
        std::function<void()> tidy; ///< It is called between batches, about once a second.
    };

    Workers(const Setting& setting, const Stage& stage) : setting_(&setting), stage_(&stage) {}

    /// Returns the number of devices that were given work.
    int run(const Exchange& exchange);

    /// Keeps the first exception for `throw_if_failed`. If one reached oneTBB, it would cut the other workers' loops
    /// short, and their blocks would be saved unfinished.
    void guard(const std::function<void()>& action);
    bool has_failed() const { return has_failed_; }
    /// Call it once all threads have ended.
    void throw_if_failed() const;

private:
    void run_threads(const Exchange& exchange);
    int run_devices(const Exchange& exchange);
    int blocks_together(const Engine& engine) const;
    /// Computes `blocks`, and then whatever it is dealt.
    void work_off(std::vector<int> blocks, int together, const Stage::Compute& compute, const Exchange& exchange);

    const Setting* setting_;
    const Stage* stage_;
    std::atomic<bool> has_failed_ = false;
    std::exception_ptr failure_;
    Stopwatch watch_;
    std::atomic<int> tidied_second_ = 0;
};

} // namespace rikaku
