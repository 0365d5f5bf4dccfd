#include "rikaku/host/studies/run/run.hpp"

#include "rikaku/host/studies/run/dry_run.hpp"
#include "rikaku/host/studies/run/run_study.hpp"

namespace rikaku {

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
