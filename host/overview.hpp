#pragma once

#include "rikaku/results/run_result.hpp"
#include "rikaku/terrain/study_area.hpp"

namespace rikaku {

/// Each cell's worst receiver margin and largest required separation, on a grid that suits the area.
OverviewMap make_overview(const RunResult& result, const StudyArea& area);

} // namespace rikaku
