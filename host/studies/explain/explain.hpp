#pragma once

#include "rikaku/host/runtime/study_options.hpp"
#include "rikaku/results/explanation.hpp"

namespace rikaku {

/// One pair's budget, from the same scan and the same formulas as a run on that back end. If `svg` is given, the
/// profile is drawn there. `scenario` may also be a result file. Either row may be from the table of `new_links`.
Explanation explain_pair(const std::filesystem::path& scenario, const std::string& victim_id,
                         const std::string& interferer_id, const std::optional<std::filesystem::path>& svg,
                         const StudyOptions& options = {}, const std::filesystem::path& new_links = {});

} // namespace rikaku
