#include "rikaku/host/run.hpp"

#include "rikaku/host/run_record.hpp"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>

namespace rikaku {
namespace {

RunResult run_checked(CheckedScenario checked, Job& job, const Stopwatch& watch) {
    RunRecord run(std::move(checked), job, watch);
    run.collect(run.run_receivers());
    run.add_maps(job.maps());
    return std::move(run.result());
}

} // namespace

std::string version() { return RIKAKU_VERSION; }

void with_threads(int threads, const std::function<void()>& work) {
    if (threads <= 0) {
        work();
        return;
    }
    // The arena sets the limit. oneTBB gives it no more threads than there are cores unless it is told to.
    std::optional<tbb::global_control> more;
    if (threads > tbb::info::default_concurrency()) {
        more.emplace(tbb::global_control::max_allowed_parallelism, threads);
    }
    tbb::task_arena(threads).execute(work);
}

RunResult run_scenario(const std::filesystem::path& scenario, const std::optional<std::filesystem::path>& output,
                       const StudyOptions& options) {
    RunResult result;
    with_threads(options.threads, [&] {
        const Stopwatch watch;
        Job job("run", output, options);
        CheckedScenario checked = job.check(scenario);
        const ResultFile* const file = job.open_result(checked.scenario);
        result = run_checked(std::move(checked), job, watch);
        if (file != nullptr) {
            options.observer.begin("Writing the result", 0);
        }
        job.finish(result);
        job.discard_checkpoint();
    });
    return result;
}

} // namespace rikaku
