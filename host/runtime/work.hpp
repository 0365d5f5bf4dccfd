#pragma once

// Every rank goes through a study's stages in the same order. A stage is cut into blocks whose results depend on
// nothing but the inputs and the stages before, so it does not matter who computes one, or in which run.

#include "rikaku/host/runtime/backend.hpp"
#include "rikaku/host/runtime/ranks.hpp"
#include "rikaku/host/runtime/study_options.hpp"
#include "rikaku/results/checkpoint.hpp"
#include "rikaku/results/run_result.hpp"

namespace rikaku {

struct Stage {
    enum class Kind : std::uint8_t {
        anchors, ///< Each rank has a stretch of the blocks.
        tiles,   ///< Large results, dealt in order and few at a time, so that they need not wait in memory.
        search,  ///< They need threads, and no engine.
    };
    using Compute = std::function<Bytes(int block)>;

    Kind kind = Kind::anchors;
    int blocks = 0;
    /// Readies one of the workers that work side by side, once it has been dealt a block.
    std::function<Compute(const Engine&)> open;
    /// It gets the results in the order of the blocks, one at a time, while later ones are still being computed.
    std::function<void(int block, ByteReader)> take;
    /// For the observer.
    std::function<std::size_t(int block)> steps = [](int) { return 0; };
    bool for_all = false; ///< Every rank takes the results, not the first alone.
};

class Work {
public:
    /// The arguments must outlive it. Either pointer may be null.
    Work(const Backend& backend, Ranks* ranks, Checkpoint* checkpoint, Observer observer);

    bool leads() const { return rikaku::leads(ranks_); }
    const Backend& backend() const { return *backend_; }
    WorkStats stats() const;
    int rank_count() const { return stats_.ranks; }

    void run(const Stage& stage);

    /// The first rank's answer, on every rank. A resumed study gets the answer that it had before.
    template <class Choose>
    auto decide(const Choose& choose) {
        return from_bytes<decltype(choose())>(decide_bytes([&] { return to_bytes(choose()); }));
    }

    /// Once this is true, the checkpoint is neither written nor read any more.
    void record_until(std::function<bool()> stops) { stops_recording_ = std::move(stops); }
    bool is_recording() const { return checkpoint_ != nullptr && !stops_recording_(); }
    /// It is called between blocks, about once a second.
    void set_tidy(std::function<void()> tidy) { tidy_ = std::move(tidy); }

private:
    class Workers;
    class Lead;

    Bytes decide_bytes(const std::function<Bytes()>& choose);
    void follow(const Stage& stage);
    bool has_saved(int block) const { return is_recording() && checkpoint_->has({stage_, block}); }
    int tag() const { return stage_ % 32768; } // As many as every MPI has.

    const Backend* backend_;
    Ranks* ranks_;
    Checkpoint* checkpoint_;
    Observer observer_;
    std::function<bool()> stops_recording_ = [] { return false; };
    std::function<void()> tidy_ = [] {};
    int stage_ = 0;
    WorkStats stats_;
};

} // namespace rikaku
