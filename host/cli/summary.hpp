#pragma once

// What the commands print on standard output: a study's own summary, and how the study was run.

#include "rikaku/host/wording/wording.hpp"
#include "rikaku/results/explanation.hpp"
#include "rikaku/results/run_result.hpp"

#include <filesystem>
#include <string>

namespace rikaku::cli {

struct FinishedStudy {
    const RunResult& result;
    std::filesystem::path scenario;
    std::filesystem::path output;
    double seconds;
};

/// The summary, and closing lines that say what was evaluated and where the result is.
std::string study_text(const FinishedStudy& study);
/// The summary, with the paths, the machine and the times.
Json study_json(const FinishedStudy& study);
/// The back end with its hardware, threads and ranks, and the blocks that were resumed.
std::string machine_words(const RunResult& result);

std::string explain_text(const Explanation& explanation);
std::string explain_json(const Explanation& explanation);

} // namespace rikaku::cli
