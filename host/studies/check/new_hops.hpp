#pragma once

#include "rikaku/scenarios/scenario.hpp"

#include <set>

namespace rikaku {

/// One row of a hop on one channel.
struct RowChannel {
    double frequency_mhz = 0;
    double duplex_mhz = 0; ///< Positive in the high half of the plan, and negative in the low one.

    bool operator<(const RowChannel& other) const { return frequency_mhz < other.frequency_mhz; }
};

/// The rows of a new hop, and what they would have on each channel of their plans.
struct NewHop {
    Range rows;
    /// A hop that has a frequency keeps its high and low sense. One that seeks a channel has both senses.
    std::set<std::vector<RowChannel>> channels;
    bool seeks_channel = false;
};

std::vector<NewHop> new_hops_of(const Scenario& scenario);

/// Every channel that any of the hops may be tried on.
std::vector<Emission> spare_channels(const NetworkSpec& spec, const std::vector<NewHop>& hops);

} // namespace rikaku
