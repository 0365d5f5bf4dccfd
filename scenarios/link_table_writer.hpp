#pragma once

#include "rikaku/scenarios/scenario.hpp"

namespace rikaku {

/// The text of the scenario's link table, with each frequency, polarisation and power that differs in `after`
/// rewritten. All else stays as the user wrote it. It is UTF-8.
std::string rewritten_link_table(const std::filesystem::path& file, const std::vector<LinkSpec>& before,
                                 const std::vector<LinkSpec>& after);

} // namespace rikaku
