#pragma once

#include "rikaku/host/studies/whatif/whatif.hpp"
#include "rikaku/kernels/pairs/cases.hpp"
#include "rikaku/scenarios/selection.hpp"
#include "rikaku/terrain/raster_set.hpp"

namespace rikaku {

struct PlannedVariant {
    Variant variant;
    std::vector<LinkEnd> ends;                  ///< Those that any of its changes selects.
    std::optional<Relaxation> plain_relaxation; ///< If it is one relaxation and nothing else.
    bool seeks_largest = false;
    bool tries_adoption = false;
    bool seeks_largest_change = false; ///< Of a knob other than the relaxation, by runs of its own.
    std::vector<std::string> bands;    ///< Those in which it changes or adds a station.
    bool is_greatest_step = true;      ///< Of its sweep, if it is in one.
};

/// Variant k is case k + 1. One that needs a run of its own has the baseline there.
struct WhatIfPlan {
    std::vector<PlannedVariant> variants;
    Cases cases;
    std::vector<Finding> warnings;
    std::vector<StudyArea::End> added_ends; ///< Of the links that variants add.
};

/// Adds the variants' patterns and systems to the scenario. Throws InputError with all faults.
WhatIfPlan plan_whatif(Scenario& scenario, const WhatIfOptions& options, const RasterSet& ground = {});

} // namespace rikaku
