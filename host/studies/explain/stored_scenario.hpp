#pragma once

// A result file in place of the scenario that it was computed from.

#include "rikaku/host/runtime/loaded_scenario.hpp"

namespace rikaku {

bool is_result_file(const std::filesystem::path& file);

/// `check_study` for the scenario that a result holds. A re-plan's links have their new channels. Throws InputError if
/// an input is no longer as the result found it.
CheckedScenario check_stored_study(const std::filesystem::path& result_file,
                                   const std::optional<std::filesystem::path>& output, const StudyOptions& options,
                                   const std::filesystem::path& new_links);

} // namespace rikaku
