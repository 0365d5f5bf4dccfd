#include "rikaku/host/studies/run/run.hpp"

#include "rikaku/host/studies/run/run_record.hpp"

namespace rikaku {
namespace {

RunResult run_checked(CheckedScenario checked, Job& job, const Stopwatch& watch) {
    RunRecord run(std::move(checked), job, watch);
    run.collect(run.run_receivers());
    run.add_maps(job.maps());
    return std::move(run.result());
}

} // namespace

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
