#pragma once

#include "rikaku/host/studies/whatif/cases.hpp"
#include "rikaku/host/studies/whatif/whatif.hpp"
#include "rikaku/scenarios/selection.hpp"

namespace rikaku {

struct PlannedVariant {
    Variant variant;
    std::vector<LinkEnd> ends;                  ///< Those that any of its changes selects.
    std::optional<Relaxation> plain_relaxation; ///< If it is one relaxation and nothing else.
    bool seeks_largest = false;
    bool tries_adoption = false;
};

/// Variant k is case k + 1.
struct WhatIfPlan {
    std::vector<PlannedVariant> variants;
    Cases cases;
    std::vector<std::string> warnings;
};

/// Adds the variants' patterns and systems to the scenario. Throws InputError with all faults.
WhatIfPlan plan_whatif(Scenario& scenario, const WhatIfOptions& options);

} // namespace rikaku
