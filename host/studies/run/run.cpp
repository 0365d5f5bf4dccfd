#include "rikaku/host/studies/run/run.hpp"

#include "rikaku/host/studies/maps/map_run.hpp"
#include "rikaku/host/studies/run/dry_run.hpp"
#include "rikaku/host/studies/run/receivers.hpp"
#include "rikaku/host/studies/run/summary.hpp"

namespace rikaku {
namespace {

/// The margin of every receiver, and the scenario's maps.
class RunStudy final : public Study {
public:
    RunResult result;

    std::string command() const override { return "run"; }

    void compute(Session& session) override {
        start_collecting(session);
        collect_receivers(session, run_receivers(session));
        run_maps(session);
    }

    RunResult* conclude(Session& session) override {
        result = std::move(session.result());
        result.summary = summary_of_run(result);
        return &result;
    }
};

} // namespace

RunResult run_scenario(const std::filesystem::path& scenario, const std::optional<std::filesystem::path>& output,
                       const StudyOptions& options) {
    RunStudy study;
    conduct(study, scenario, output, options);
    return std::move(study.result);
}

Estimate estimate_run(const std::filesystem::path& scenario, const StudyOptions& options) {
    RunStudy study;
    return dry_run(study, scenario, options);
}

} // namespace rikaku
