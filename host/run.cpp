#include "rikaku/host/run.hpp"

#include "rikaku/host/maps/layers.hpp"
#include "rikaku/host/run_record.hpp"
#include "rikaku/results/pending_file.hpp"
#include "rikaku/results/result_writer.hpp"

#include <tbb/global_control.h>
#include <tbb/task_arena.h>

namespace rikaku {
namespace {

RunResult run_checked(CheckedScenario checked, const StudyOptions& options, MapSink& maps, const Stopwatch& watch) {
    RunRecord run(std::move(checked), options, watch);
    run.begin_receivers();
    run.collect(run.engine().run(run.network().view(), run.engine_options()));
    run.add_maps(maps);
    return std::move(run.result());
}

} // namespace

std::string version() { return RIKAKU_VERSION; }

void with_threads(int threads, const std::function<void()>& work) {
    if (threads <= 0) {
        work();
        return;
    }
    const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
    tbb::task_arena(threads).execute(work);
}

RunResult run_scenario(const std::filesystem::path& scenario, const std::optional<std::filesystem::path>& output,
                       const StudyOptions& options) {
    RunResult result;
    with_threads(options.threads, [&] {
        const Stopwatch watch;
        CheckedScenario checked = check_study(scenario, output, options);
        if (!output) {
            MapSink nowhere;
            result = run_checked(std::move(checked), options, nowhere, watch);
            return;
        }
        check_room_for_maps(checked.scenario, free_bytes_beside(*output));
        ResultFile file(*output);
        result = run_checked(std::move(checked), options, file.maps(), watch);
        options.observer.begin("Writing the result", 0);
        file.finish(result);
    });
    return result;
}

} // namespace rikaku
