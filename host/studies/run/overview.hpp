#pragma once

#include "rikaku/results/run_result.hpp"

namespace rikaku {

/// Each cell's worst receiver margin and largest required separation, on a grid that suits the receivers.
OverviewMap make_overview(const RunResult& result, double centre_lon_deg);

} // namespace rikaku
