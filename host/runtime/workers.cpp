#include "rikaku/host/runtime/workers.hpp"

#include "rikaku/host/runtime/study_options.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <thread>

namespace rikaku {

int Workers::run(const Exchange& exchange) {
    if (stage_->spread != Stage::Spread::on_host && setting_->backend->has_devices()) {
        return run_devices(exchange);
    }
    run_threads(exchange);
    return 0;
}

void Workers::guard(const std::function<void()>& action) {
    try {
        action();
    } catch (...) {
        if (!has_failed_.exchange(true)) {
            failure_ = std::current_exception();
        }
    }
}

void Workers::throw_if_failed() const {
    if (has_failed_) {
        std::rethrow_exception(failure_);
    }
}

void Workers::run_threads(const Exchange& exchange) {
    const int threads = tbb::this_task_arena::max_concurrency();
    const int count = stage_->spread == Stage::Spread::in_order ? min(2, threads) : threads;
    const auto work = [&] {
        if (const std::vector<int> first = exchange({}, 1); !first.empty()) {
            work_off(first, 1, stage_->open(*setting_->backend->engine), exchange);
        }
    };
    // A thread that waits inside a block must not begin another worker on top of it.
    tbb::parallel_for(
        0, min(count, stage_->blocks), [&](int) { tbb::this_task_arena::isolate([&] { guard(work); }); },
        tbb::simple_partitioner());
}

/// Where several devices share a stage, none takes more than half of its share at once. The others can then take over
/// from a slow one.
int Workers::blocks_together(const Engine& engine) const {
    const int devices = setting_->ranks * static_cast<int>(setting_->backend->engines().size());
    const int share = devices == 1 ? stage_->blocks : stage_->blocks / (2 * devices);
    const std::size_t fitting = engine.batch_bytes(setting_->batch_bytes) / stage_->device_bytes_per_block;
    return max(1, static_cast<int>(min<std::size_t>(fitting, min(share, stage_->most_together))));
}

/// Each device has two drivers, however few threads the study has for its work on the CPU. They take turns at the
/// device, so one prepares a batch or collects and writes its results while the device works for the other.
int Workers::run_devices(const Exchange& exchange) {
    const std::vector<const Engine*> engines = setting_->backend->engines();
    const int threads_each = max(1, tbb::this_task_arena::max_concurrency() / static_cast<int>(engines.size()));
    const auto drive = [&](const Engine* engine, int together, const std::vector<int>& first) {
        const Stage::Compute compute = stage_->open(*engine);
        const auto work = [&](const std::vector<int>& blocks) {
            with_threads(threads_each, [&] { work_off(blocks, together, compute, exchange); });
        };
        const std::jthread second([&] { guard([&] { work(exchange({}, together)); }); });
        guard([&] { work(first); });
    };
    // Every device gets its first batch before any gets a second.
    std::vector<std::function<void()>> starts;
    guard([&] {
        for (const Engine* engine : engines) {
            const int together = blocks_together(*engine);
            if (const std::vector<int> first = exchange({}, together); !first.empty()) {
                starts.emplace_back([=] { drive(engine, together, first); });
            }
        }
    });
    std::vector<std::jthread> drivers;
    drivers.reserve(starts.size());
    for (const std::function<void()>& start : starts) {
        drivers.emplace_back([&] { guard(start); });
    }
    return static_cast<int>(drivers.size());
}

void Workers::work_off(std::vector<int> blocks, int together, const Stage::Compute& compute, const Exchange& exchange) {
    while (!blocks.empty() && !has_failed_) {
        std::vector<Record> records = compute(blocks);
        std::vector<Finished> finished;
        finished.reserve(blocks.size());
        for (std::size_t i = 0; i < blocks.size(); ++i) {
            finished.push_back({blocks[i], std::exchange(records[i], {}).bytes(stage_->kind)});
        }
        blocks = exchange(std::move(finished), together);
        if (const int second = to_int(watch_.seconds()); tidied_second_.exchange(second) != second) {
            setting_->tidy();
        }
    }
}

} // namespace rikaku
