#pragma once

#include "rikaku/host/runtime/study_options.hpp"
#include "rikaku/results/run_result.hpp"

namespace rikaku {

/// The margins of every receiver of a scenario, and its maps. If `output` is given, it is checked before any long work
/// and the result is written there. Throws InputError or MachineError.
RunResult run_scenario(const std::filesystem::path& scenario, const std::optional<std::filesystem::path>& output,
                       const StudyOptions& options = {});

} // namespace rikaku
