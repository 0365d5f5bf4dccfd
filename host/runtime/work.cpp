#include "rikaku/host/runtime/work.hpp"

#include "rikaku/host/runtime/dealer.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <thread>

namespace rikaku {
namespace {

// A following rank sends a block's number and its result, and is answered with the number of its next block.
constexpr std::int32_t no_block = -1;
constexpr std::int32_t rank_is_done = -2; ///< It gets no answer.

} // namespace

/// One rank's threads or devices, each computing one block after another.
class Work::Workers {
public:
    /// Hands in a block's result, or `no_block` at first, and gives the next block.
    using Exchange = std::function<int(int block, Bytes result)>;

    Workers(Work& work, const Stage& stage) : work_(&work), stage_(&stage) {}

    void run(const Exchange& exchange) {
        const std::vector<const Engine*> engines = work_->backend_->engines();
        const int threads = tbb::this_task_arena::max_concurrency();
        if (stage_->kind != Stage::Kind::search && engines.size() > 1) {
            run_devices(engines, max(1, threads / static_cast<int>(engines.size())), exchange);
            return;
        }
        int count = stage_->kind == Stage::Kind::tiles ? min(2, threads) : threads;
        count = stage_->kind != Stage::Kind::search && work_->backend_->has_devices() ? 1 : count;
        tbb::parallel_for(
            tbb::blocked_range<int>(0, min(count, stage_->blocks), 1),
            [&](const tbb::blocked_range<int>& /*worker*/) {
                // A thread that waits inside a block must not begin another worker on top of it.
                tbb::this_task_arena::isolate(
                    [&] { guard([&] { run_worker(*engines.front(), exchange(no_block, {}), exchange); }); });
            },
            tbb::simple_partitioner());
    }

    /// If an exception reached oneTBB, it would cut the other workers' loops short, and their blocks would be saved so.
    void guard(const std::function<void()>& action) {
        try {
            action();
        } catch (...) {
            if (!has_failed_.exchange(true)) {
                failure_ = std::current_exception();
            }
        }
    }

    bool has_failed() const { return has_failed_; }

    /// Once all threads have ended.
    void throw_if_failed() const {
        if (has_failed_) {
            std::rethrow_exception(failure_);
        }
    }

private:
    /// Each device is driven by a thread of its own, however few threads the study has for its work on the CPU.
    void run_devices(const std::vector<const Engine*>& engines, int threads_each, const Exchange& exchange) {
        std::vector<int> first_blocks(engines.size(), no_block);
        guard([&] { std::ranges::generate(first_blocks, [&] { return exchange(no_block, {}); }); });
        work_->stats_.devices =
            max(work_->stats_.devices, int(std::ssize(engines) - std::ranges::count(first_blocks, no_block)));
        std::vector<std::jthread> drivers;
        for (std::size_t device = 0; device < engines.size(); ++device) {
            drivers.emplace_back([&, device] {
                guard([&] {
                    with_threads(threads_each, [&] { run_worker(*engines[device], first_blocks[device], exchange); });
                });
            });
        }
    }

    void run_worker(const Engine& engine, int block, const Exchange& exchange) {
        Stage::Compute compute;
        while (block != no_block && !has_failed_) {
            if (!compute) {
                compute = stage_->open(engine);
            }
            block = exchange(block, compute(block));
            if (const int second = to_int(watch_.seconds()); tidied_second_.exchange(second) != second) {
                work_->tidy_();
            }
        }
    }

    Work* work_;
    const Stage* stage_;
    std::atomic<bool> has_failed_ = false;
    std::exception_ptr failure_;
    Stopwatch watch_;
    std::atomic<int> tidied_second_ = 0;
};

/// The first rank's part in a stage. It computes like the others, and one more thread serves them.
class Work::Lead {
public:
    Lead(Work& work, const Stage& stage)
        : work_(&work), stage_(&stage), workers_(work, stage), results_(stage.blocks), is_saved_(stage.blocks),
          dealer_(unfinished_blocks(), stage.kind == Stage::Kind::anchors ? work.stats_.ranks : 1) {}

    void run() {
        {
            const std::jthread server =
                work_->ranks_ == nullptr ? std::jthread() : std::jthread([&] { workers_.guard([&] { serve(); }); });
            workers_.run([&](int block, Bytes result) {
                hand_in(block, std::move(result), 0);
                // A broadcast must wait until the other ranks listen.
                if (const std::unique_lock taking(taking_, std::try_to_lock); taking && !broadcasts()) {
                    take_ready();
                }
                return dealer_.next(0).value_or(no_block);
            });
        }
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

    void serve() {
        for (int busy = work_->stats_.ranks - 1; busy > 0 && !workers_.has_failed();) {
            std::optional<Ranks::Message> message = work_->ranks_->receive(work_->tag());
            if (!message) {
                continue;
            }
            const auto block = from_bytes<std::int32_t>(message->bytes);
            if (block == rank_is_done) {
                --busy;
                continue;
            }
            work_->ranks_->send(message->from, work_->tag(), to_bytes(dealer_.next(message->from).value_or(no_block)));
            hand_in(block, std::move(message->bytes.erase(0, sizeof block)), message->from);
        }
    }

    void hand_in(int block, Bytes result, int rank) {
        if (block == no_block) {
            return;
        }
        if (work_->is_recording()) {
            work_->checkpoint_->add({work_->stage_, block}, result);
        }
        work_->observer_.advance(stage_->steps(block));
        const std::scoped_lock lock(mutex_);
        work_->stats_.blocks_elsewhere += rank > 0 ? 1 : 0;
        results_[block] = std::move(result);
    }

    std::optional<Bytes> result_of(int block) {
        if (is_saved_[block]) {
            return work_->checkpoint_->read({work_->stage_, block});
        }
        const std::scoped_lock lock(mutex_);
        return std::exchange(results_[block], std::nullopt);
    }

    void take_ready() {
        for (; taken_ < stage_->blocks && !workers_.has_failed(); ++taken_) {
            std::optional<Bytes> result = result_of(taken_);
            if (!result) {
                return;
            }
            if (broadcasts()) {
                work_->ranks_->broadcast(*result);
            }
            work_->stats_.block_bytes += std::ssize(*result);
            workers_.guard([&] { stage_->take(taken_, ByteReader(*result)); });
        }
    }

    Work* work_;
    const Stage* stage_;
    Workers workers_;
    std::vector<std::optional<Bytes>> results_;
    std::vector<bool> is_saved_;
    Dealer dealer_;
    std::mutex mutex_;
    std::mutex taking_;
    int taken_ = 0;
};

Work::Work(const Backend& backend, Ranks* ranks, Checkpoint* checkpoint, Observer observer)
    : backend_(&backend), ranks_(ranks), checkpoint_(checkpoint), observer_(std::move(observer)),
      stats_{ranks == nullptr ? 1 : ranks->in_job().count, backend.has_devices() ? 1 : 0} {}

WorkStats Work::stats() const {
    WorkStats stats = stats_;
    stats.checkpoint_seconds = checkpoint_ == nullptr ? 0 : checkpoint_->seconds();
    return stats;
}

void Work::run(const Stage& stage) {
    ++stage_;
    tidy_();
    if (leads()) {
        Lead(*this, stage).run();
    } else {
        follow(stage);
    }
}

void Work::follow(const Stage& stage) {
    Workers workers(*this, stage);
    workers.run([&](std::int32_t block, const Bytes& result) {
        ranks_->send(0, tag(), to_bytes(block) + result);
        // It does not matter which worker gets which answer.
        std::optional<Ranks::Message> answer;
        while (!answer) {
            answer = ranks_->receive(tag());
        }
        return from_bytes<std::int32_t>(answer->bytes);
    });
    workers.throw_if_failed();
    ranks_->send(0, tag(), to_bytes(rank_is_done));
    for (int block = 0; stage.for_all && block < stage.blocks; ++block) {
        Bytes result;
        ranks_->broadcast(result);
        stage.take(block, ByteReader(result));
    }
}

Bytes Work::decide_bytes(const std::function<Bytes()>& choose) {
    ++stage_;
    Bytes answer;
    if (has_saved(0)) {
        answer = checkpoint_->read({stage_, 0});
    } else if (leads()) {
        answer = choose();
        if (is_recording()) {
            checkpoint_->add({stage_, 0}, answer);
        }
    }
    if (ranks_ != nullptr) {
        ranks_->broadcast(answer);
    }
    return answer;
}

} // namespace rikaku
