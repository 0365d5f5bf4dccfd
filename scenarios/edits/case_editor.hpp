#pragma once

#include "rikaku/kernels/pairs/cases.hpp"
#include "rikaku/scenarios/selection.hpp"

namespace rikaku {

/// Writes a variant's changes of equipment into a case, and adds the patterns and systems that they need to the
/// scenario. Gives the ends that any of the changes selects. It adds no links.
std::vector<LinkEnd> write_case(const Variant& variant, Scenario& scenario, Cases& cases, int c, Faults& faults);

/// Gives the systems their tables for each other. It must follow the adding of systems.
void connect_systems(Scenario& scenario);

/// As many cases as that, all as the scenario stands.
Cases unchanged_cases(const Scenario& scenario, int count);

} // namespace rikaku
