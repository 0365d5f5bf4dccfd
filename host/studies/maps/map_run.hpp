#pragma once

#include "rikaku/host/runtime/loaded_scenario.hpp"
#include "rikaku/host/runtime/work.hpp"
#include "rikaku/results/map_result.hpp"

namespace rikaku {

/// Computes a map tile by tile into the first rank's sink. The work's observer is told of cells.
MapSummary run_map(const Study& study, const Network& network, const MapRequest& request, Work& work,
                   const EngineOptions& options, MapSink& sink);

/// One of several maps that differ only in their tallies.
struct MapCase {
    double limit_dbm; ///< What a probe's tally is held against.
    MapSink* sink;
};

/// For each case, the tallies of probes at the places, on one of their channels.
using ProbeTallies = std::function<std::vector<std::vector<Tally>>(const std::vector<LatLon>&, const Emission&)>;

/// `rules` must be those by which the tallies are made.
std::vector<MapSummary> run_map_cases(const Study& study, const Network& network, const MapRequest& request, Work& work,
                                      const SkipRules& rules, const std::vector<MapCase>& cases,
                                      const std::function<ProbeTallies(const Engine&)>& open);

} // namespace rikaku
