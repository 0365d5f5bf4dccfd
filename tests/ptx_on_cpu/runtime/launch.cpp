#include "launch.hpp"

#include "block.hpp"
#include "races.hpp"
#include "settings.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <mutex>
#include <optional>

namespace ptx {

KernelFault::KernelFault(Kind of_kind, const Thread& thread, const std::string& what)
    : std::runtime_error(fmt::format("in the kernel {}, thread {} of block {} {}", thread.block->launch->kernel->name(),
                                     thread.index, thread.block->index.x, what)),
      kind(of_kind) {}

Work run_grid(Launch& launch) {
    // A device's cores do not count against the threads of the program that launches, so they have an arena apart.
    static auto* const cores = new tbb::task_arena;
    // A library's block may wait for the blocks before it, which it reaches through memory and without a barrier.
    const bool is_own = !launch.kernel->is_from_library;
    std::optional<RaceDetector> races;
    if (settings().seeks_races && is_own) {
        races.emplace();
    }
    const std::uint64_t blocks = std::uint64_t{launch.grid.x} * launch.grid.y;
    std::atomic<std::uint64_t> next_block = 0;
    std::mutex mutex;
    std::exception_ptr first_fault;
    Work total;
    const auto take_blocks = [&](int /*core*/) {
        BlockRunner runner(launch, races ? &*races : nullptr);
        try {
            for (std::uint64_t taken = next_block++; taken < blocks && !launch.has_failed; taken = next_block++) {
                const std::uint64_t block = settings().reverses_order && is_own ? blocks - 1 - taken : taken;
                runner.run({std::uint32_t(block % launch.grid.x), std::uint32_t(block / launch.grid.x)});
            }
        } catch (const KernelFault&) {
            if (!launch.has_failed.exchange(true)) {
                first_fault = std::current_exception();
            }
        }
        const std::scoped_lock lock(mutex);
        total.add(runner.work().instructions, runner.work().double_instructions);
    };
    if (races || blocks == 1) {
        take_blocks(0);
    } else {
        cores->execute([&] { tbb::parallel_for(0, cores->max_concurrency(), take_blocks); });
    }
    if (first_fault) {
        std::rethrow_exception(first_fault);
    }
    return total;
}

} // namespace ptx
