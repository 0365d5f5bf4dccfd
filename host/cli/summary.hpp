#pragma once

// What the commands print on standard output: a study's own summary, and how the study was run.

#include "rikaku/host/cli/progress.hpp"
#include "rikaku/results/explanation.hpp"
#include "rikaku/results/run_result.hpp"

namespace rikaku::cli {

struct FinishedStudy {
    RunResult result;
    std::string work;    ///< The words before " in 2.0 s". By default they count the pairs.
    std::string closing; ///< Lines about its further outputs.
    Json more = Json::object();
};

using StudyWork = std::function<FinishedStudy(const StudyOptions&)>;

/// Runs a study under a progress bar. The first rank then prints its summary, with the paths, the machine and the
/// times.
void run_and_summarise(const StudyFlags& flags, const StudyWork& work);

std::string explain_text(const Explanation& explanation);
std::string explain_json(const Explanation& explanation);

} // namespace rikaku::cli
