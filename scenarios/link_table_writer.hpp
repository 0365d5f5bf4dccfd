#pragma once

#include "rikaku/scenarios/scenario.hpp"

namespace rikaku {

/// The scenario's link table, with each frequency, polarisation and power that differs from `before` rewritten. All
/// else stays as the user wrote it. It is a workbook if `target` ends in .xlsx, and else UTF-8 text.
std::string rewritten_link_table(const Scenario& scenario, const std::vector<LinkSpec>& before,
                                 const std::filesystem::path& target);

} // namespace rikaku
