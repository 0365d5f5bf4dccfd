#pragma once

#include "rikaku/host/runtime/ranks.hpp"
#include "rikaku/host/runtime/study_options.hpp"
#include "rikaku/host/runtime/workers.hpp"
#include "rikaku/results/checkpoint/checkpoint.hpp"
#include "rikaku/results/run_result.hpp"

namespace rikaku {

/// Takes a study's stages through all ranks. The first rank deals out the blocks, saves their records in the
/// checkpoint, and takes them in order. A resumed study goes through the same stages, and finds some blocks done.
class Work {
public:
    /// The back end, the ranks and the checkpoint must outlive it. Either pointer may be null.
    Work(Workers::Setting setting, Ranks* ranks, Checkpoint* checkpoint, Observer observer);

    bool leads() const { return rikaku::leads(ranks_); }
    const Backend& backend() const { return *setting_.backend; }
    WorkStats stats() const;

    void run(const Stage& stage);

    /// A stage of one block, for whatever depends on the clock, a signal or the machine. Every rank gets the first
    /// rank's answer, and a resumed study gets the answer that it had before.
    Record decide(const RecordKind& kind, const std::function<Record()>& choose,
                  Record (*from_format_1)(std::string_view));

    /// Whether the study resumes one that the first release began. All ranks must ask together.
    bool resumes_format_1() const;

    /// Once `stops` returns true, the checkpoint is neither written nor read any more.
    void record_until(std::function<bool()> stops) { stops_recording_ = std::move(stops); }
    bool is_recording() const { return checkpoint_ != nullptr && !stops_recording_(); }

private:
    class Lead;

    void follow(const Stage& stage);
    DeviceCounts own_device_counts() const;
    bool has_saved(int block) const { return is_recording() && checkpoint_->has({stage_, block}); }
    int tag() const { return stage_ % 32768; } // As many as every MPI has.

    Workers::Setting setting_;
    Ranks* ranks_;
    Checkpoint* checkpoint_;
    Observer observer_;
    std::function<bool()> stops_recording_ = [] { return false; };
    int stage_ = 0;
    WorkStats stats_;
    std::vector<DeviceCounts> counts_by_rank_; ///< As the other ranks told them last.
};

} // namespace rikaku
