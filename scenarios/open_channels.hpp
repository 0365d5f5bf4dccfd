#pragma once

// The channels that a new link may be given.

#include "rikaku/scenarios/scenario.hpp"

namespace rikaku {

/// Whether a frequency is within the system's bands, and on its own list of channels if it has one.
bool suits_system(const Scenario& scenario, int system, double frequency_mhz);

/// The first channel of a plan that suits the system, if any does.
std::optional<double> first_suitable_mhz(const Scenario& scenario, int system, const ChannelPlan& plan);

/// Of the scenario's plans that have a channel for the system, those whose spacing is nearest to its width. If there is
/// none, the system's own plans.
std::vector<ChannelPlan> plans_for_system(const Scenario& scenario, int system);

} // namespace rikaku
