#pragma once

#include "rikaku/kernels/grid/bounds.hpp"
#include "rikaku/results/run_result.hpp"

namespace rikaku {

/// A grid that suits the receivers.
GridFrame overview_frame(const std::vector<ReceiverResult>& receivers, double centre_lon_deg);

/// The ground for the pictures of the overview. It holds both ends of every link.
Bounds overview_picture(const RunResult& result, double centre_lon_deg);

/// Gives each cell of the overview's frame its worst receiver margin and its largest required separation.
void fill_overview(RunResult& result, double centre_lon_deg);

} // namespace rikaku
