#pragma once

#include "rikaku/host/runtime/loaded_scenario.hpp"
#include "rikaku/host/runtime/work.hpp"
#include "rikaku/results/map_result.hpp"

namespace rikaku {

/// Computes a map tile by tile into the first rank's sink. The work's observer is told of cells.
MapSummary run_map(const LoadedScenario& study, const Network& network, const MapRequest& request, Work& work,
                   const EngineOptions& options, MapSink& sink);

/// One of several maps that differ only in their interference sums.
struct MapCase {
    double limit_dbm; ///< What a probe's interference sum is held against.
    MapSink* sink;
};

/// For each case, the interference sums of probes at the places, on one of their channels.
using ProbeSums = std::function<std::vector<std::vector<InterferenceSum>>(const std::vector<LatLon>&, const Emission&)>;

/// `rules` must be those by which the interference sums are made.
std::vector<MapSummary> run_map_cases(const LoadedScenario& study, const Network& network, const MapRequest& request,
                                      Work& work, const SkipRules& rules, const std::vector<MapCase>& cases,
                                      const std::function<ProbeSums(const Engine&)>& open);

} // namespace rikaku
