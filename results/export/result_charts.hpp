#pragma once

#include "rikaku/results/export/chart.hpp"
#include "rikaku/results/stored_result.hpp"

namespace rikaku {

/// Of a what-if study, the routes affected against the relaxation; of a re-plan, the search's progress.
/// Throws InputError if the result has no such curve.
Chart chart_of(const StoredResult& result);

} // namespace rikaku
