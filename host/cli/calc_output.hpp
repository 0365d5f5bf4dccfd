#pragma once

#include "rikaku/host/wording/wording.hpp"
#include "rikaku/host/worksheets/worksheet.hpp"

namespace rikaku::cli {

/// Line by line, with a column for each case.
std::string worked_text(const calc::Worksheet& worksheet, const calc::Worked& worked);
/// Each case is one flat object of its inputs and its lines.
std::string worked_json(const calc::Worksheet& worksheet, const calc::Worked& worked);
std::string worked_csv(const calc::Worked& worked);

} // namespace rikaku::cli
