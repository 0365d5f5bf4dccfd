#pragma once

#include "rikaku/kernels/backends/engine.hpp"
#include "rikaku/kernels/pairs/network.hpp"

namespace rikaku {

/// What a map's probes face.
Scope scope_of(const NetworkSpec& spec, const Network& network, const MapSpec& map);

/// The network's rules, turned to what this kind of map asks.
SkipRules rules_for(const MapSpec& map, SkipRules rules);

} // namespace rikaku
