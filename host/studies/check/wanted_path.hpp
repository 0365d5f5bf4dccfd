#pragma once

// What a verdict tells of a new link's own signal.

#include "rikaku/host/studies/check/check.hpp"
#include "rikaku/host/studies/run/availability.hpp"

namespace rikaku {

/// `verdict` must hold what the link receives.
LinkAvailability availability_of(const LoadedScenario& study, const Network& network, int row,
                                 const FadeInterference& interference, const LinkVerdict& verdict,
                                 std::optional<double> outage_percent);

/// From the transmitter's greatest power to the wanted level. It is empty for a row without a receiver.
std::vector<BudgetLine> wanted_budget(const Scenario& scenario, const Network& network, int row);

} // namespace rikaku
