#pragma once

#include "rikaku/results/sharing_result.hpp"
#include "rikaku/scenarios/scenario.hpp"

namespace rikaku {

Summary summary_of_sharing(const SharingResult& result, const Scenario& scenario);

} // namespace rikaku
