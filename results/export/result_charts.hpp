#pragma once

#include "rikaku/results/export/chart.hpp"
#include "rikaku/results/stored_result.hpp"

namespace rikaku {

/// Of a what-if study, the routes affected against a sweep's number; of a re-plan, the search's progress. `sweep` picks
/// one sweep. Without it, all those with the first one's key are drawn.
/// Throws InputError if the result has no such curve.
Chart chart_of(const StoredResult& result, bool is_japanese = false, const std::string& sweep = {});

} // namespace rikaku
