#pragma once

#include "rikaku/host/runtime/loaded_scenario.hpp"
#include "rikaku/host/studies/selftest/selftest.hpp"

namespace rikaku {

/// Times ever more probes of a siting map against the study's receivers, until a run is long enough to be trusted.
Speed measure_speed(const Engine& engine, const LoadedScenario& study, const MapSpec& siting_map);

} // namespace rikaku
