#pragma once

// What the commands print on standard output: for people, or as JSON.

#include "rikaku/host/cli/wording.hpp"
#include "rikaku/results/explanation.hpp"
#include "rikaku/results/whatif_result.hpp"

#include <filesystem>
#include <string>

namespace rikaku::cli {

struct RunSummary {
    const RunResult& result;
    std::filesystem::path scenario;
    std::filesystem::path output;
    double seconds;
};

std::string run_text(const RunSummary& summary);
Json run_object(const RunSummary& summary);
/// The back end with its hardware, threads and ranks, and the blocks that were resumed.
std::string machine_words(const RunResult& result);
/// The closing lines: what was evaluated, and where the result is.
std::string work_text(const RunSummary& summary);
/// One warning for each kind of flag that the result holds.
std::vector<std::string> flag_warnings(const RunResult& result);

/// `summary` is of the baseline.
std::string whatif_text(const WhatIfResult& result, const RunSummary& summary);
std::string whatif_json(const WhatIfResult& result, const RunSummary& summary);

std::string explain_text(const Explanation& explanation);
std::string explain_json(const Explanation& explanation);

} // namespace rikaku::cli
