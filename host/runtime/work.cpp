#include "rikaku/host/runtime/work.hpp"

#include "rikaku/host/runtime/dealer.hpp"

#include <thread>

namespace rikaku {
namespace {

/// How a message from a following rank begins. The block's record follows. If the rank wants more blocks, it is
/// answered with their numbers.
struct Report {
    static constexpr std::int32_t no_block = -1;
    static constexpr std::int32_t rank_is_done = -2; ///< The rank's `DeviceCounts` follow.

    std::int32_t block;
    std::int32_t wanted;
};

} // namespace

/// The first rank's part in a stage. It computes like the others, and one more thread serves them.
class Work::Lead {
public:
    Lead(Work& work, const Stage& stage)
        : work_(&work), stage_(&stage), workers_(work.setting_, stage), records_(stage.blocks), is_saved_(stage.blocks),
          dealer_(unfinished_blocks(), stage.spread == Stage::Spread::stretches ? work.stats_.ranks : 1) {}

    void run() {
        int devices = 0;
        {
            const std::jthread server =
                work_->ranks_ == nullptr ? std::jthread() : std::jthread([&] { workers_.guard([&] { serve(); }); });
            devices = workers_.run([&](std::vector<Workers::Finished> finished, int wanted) {
                hand_in(std::move(finished), 0);
                // A broadcast must wait until the other ranks listen.
                if (const std::unique_lock taking(taking_, std::try_to_lock); taking && !broadcasts()) {
                    take_ready();
                }
                return deal(0, wanted);
            });
        }
        work_->stats_.devices = max(work_->stats_.devices, devices);
        take_ready();
        workers_.throw_if_failed();
    }

private:
    bool broadcasts() const { return stage_->for_all && work_->ranks_ != nullptr; }

    std::vector<int> unfinished_blocks() {
        std::vector<int> blocks;
        for (int block = 0; block < stage_->blocks; ++block) {
            is_saved_[block] = work_->has_saved(block);
            if (is_saved_[block]) {
                work_->observer_.skip(stage_->steps(block));
            } else {
                blocks.push_back(block);
            }
        }
        work_->stats_.blocks += stage_->blocks;
        work_->stats_.blocks_resumed += stage_->blocks - std::ssize(blocks);
        return blocks;
    }

    std::vector<int> deal(int rank, int wanted) {
        const std::scoped_lock lock(mutex_); // So that a batch's blocks are neighbours.
        std::vector<int> blocks;
        for (std::optional<int> block; std::ssize(blocks) < wanted && (block = dealer_.next(rank));) {
            blocks.push_back(*block);
        }
        return blocks;
    }

    void serve() {
        for (int busy = work_->stats_.ranks - 1; busy > 0 && !workers_.has_failed();) {
            std::optional<Ranks::Message> message = work_->ranks_->receive(work_->tag());
            if (!message) {
                continue;
            }
            const auto report = from_bytes<Report>(message->bytes);
            Bytes& rest = message->bytes.erase(0, sizeof report);
            if (report.wanted > 0) {
                work_->ranks_->send(message->from, work_->tag(), to_bytes(deal(message->from, report.wanted)));
            }
            if (report.block == Report::rank_is_done) {
                work_->counts_by_rank_[message->from] = from_bytes<DeviceCounts>(rest);
                --busy;
            } else if (report.block != Report::no_block) {
                hand_in({{report.block, std::move(rest)}}, message->from);
            }
        }
    }

    /// The progress bar moves once for the whole batch. After its first block alone, the time left would look huge.
    void hand_in(std::vector<Workers::Finished> batch, int rank) {
        std::size_t steps = 0;
        for (Workers::Finished& finished : batch) {
            if (work_->is_recording()) {
                work_->checkpoint_->add({work_->stage_, finished.block}, finished.record);
            }
            steps += stage_->steps(finished.block);
            const std::scoped_lock lock(mutex_);
            work_->stats_.blocks_elsewhere += rank > 0 ? 1 : 0;
            records_[finished.block] = std::move(finished.record);
        }
        if (!batch.empty()) {
            work_->observer_.advance(steps);
        }
    }

    std::optional<Bytes> record_of(int block) {
        if (is_saved_[block]) {
            const Checkpoint::Key key{work_->stage_, block};
            const Bytes saved = work_->checkpoint_->read(key);
            return work_->checkpoint_->is_in_format_1(key) ? stage_->from_format_1(block, saved).bytes(stage_->kind)
                                                           : saved;
        }
        const std::scoped_lock lock(mutex_);
        return std::exchange(records_[block], std::nullopt);
    }

    void take_ready() {
        for (; taken_ < stage_->blocks && !workers_.has_failed(); ++taken_) {
            std::optional<Bytes> record = record_of(taken_);
            if (!record) {
                return;
            }
            if (broadcasts()) {
                work_->ranks_->broadcast(*record);
            }
            work_->stats_.block_bytes += std::ssize(*record);
            workers_.guard([&] { stage_->take(taken_, Record(*record, stage_->kind)); });
        }
    }

    Work* work_;
    const Stage* stage_;
    Workers workers_;
    std::vector<std::optional<Bytes>> records_;
    std::vector<bool> is_saved_;
    Dealer dealer_;
    std::mutex mutex_;
    std::mutex taking_;
    int taken_ = 0;
};

Work::Work(Workers::Setting setting, Ranks* ranks, Checkpoint* checkpoint, Observer observer)
    : setting_(std::move(setting)), ranks_(ranks), checkpoint_(checkpoint), observer_(std::move(observer)),
      stats_{setting_.ranks, backend().has_devices() ? 1 : 0}, counts_by_rank_(setting_.ranks) {}

DeviceCounts Work::own_device_counts() const {
    DeviceCounts counts;
    for (const Engine* engine : backend().engines()) {
        counts.add(engine->counts());
    }
    return counts;
}

WorkStats Work::stats() const {
    WorkStats stats = stats_;
    stats.checkpoint_seconds = checkpoint_ == nullptr ? 0 : checkpoint_->seconds();
    stats.device = own_device_counts();
    for (const DeviceCounts& of_rank : counts_by_rank_) {
        stats.device.add(of_rank);
    }
    return stats;
}

void Work::run(const Stage& stage) {
    ++stage_;
    setting_.tidy();
    if (leads()) {
        Lead(*this, stage).run();
    } else {
        follow(stage);
    }
}

void Work::follow(const Stage& stage) {
    Workers workers(setting_, stage);
    workers.run([&](std::vector<Workers::Finished> finished, int wanted) {
        if (finished.empty()) {
            finished.push_back({Report::no_block, {}});
        }
        for (const Workers::Finished& one : finished) {
            ranks_->send(0, tag(), to_bytes(Report{one.block, &one == &finished.back() ? wanted : 0}) + one.record);
        }
        // It does not matter which worker gets which answer.
        std::optional<Ranks::Message> answer;
        while (!answer) {
            answer = ranks_->receive(tag());
        }
        return from_bytes<std::vector<int>>(answer->bytes);
    });
    workers.throw_if_failed();
    ranks_->send(0, tag(), to_bytes(Report{Report::rank_is_done, 0}, own_device_counts()));
    for (int block = 0; stage.for_all && block < stage.blocks; ++block) {
        Bytes record;
        ranks_->broadcast(record);
        stage.take(block, Record(record, stage.kind));
    }
}

bool Work::resumes_format_1() const {
    Bytes answer =
        checkpoint_ != nullptr && checkpoint_->has_blocks() && checkpoint_->began_in_format_1() ? "yes" : "no";
    if (ranks_ != nullptr) {
        ranks_->broadcast(answer);
    }
    return answer == "yes";
}

Record Work::decide(const RecordKind& kind, const std::function<Record()>& choose,
                    Record (*from_format_1)(std::string_view)) {
    const Checkpoint::Key key{++stage_, 0};
    Bytes answer;
    if (has_saved(0)) {
        answer = checkpoint_->read(key);
        answer = checkpoint_->is_in_format_1(key) ? from_format_1(answer).bytes(kind) : answer;
    } else if (leads()) {
        answer = choose().bytes(kind);
        if (is_recording()) {
            checkpoint_->add(key, answer);
        }
    }
    if (ranks_ != nullptr) {
        ranks_->broadcast(answer);
    }
    return {answer, kind};
}

} // namespace rikaku
