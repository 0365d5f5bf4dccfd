#pragma once

#include "rikaku/host/runtime/session.hpp"

namespace rikaku {

/// Computes one map tile by tile, into `sink`.
MapSummary run_map(Session& session, const MapRequest& request, MapSink& sink);

/// Computes all of the scenario's maps tile by tile, into the session's result.
void run_maps(Session& session);

/// One of several maps that differ only in their interference sums.
struct MapCase {
    double limit_dbm; ///< What a probe's interference sum is held against.
    MapSink* sink;
    double eirp_change_db = 0; ///< How much more the probe radiates than the map's own.
};

/// The interference sums of probes on one of their channels: by place, and then by case.
using ProbeSums = std::function<std::vector<InterferenceSum>(const std::vector<LatLon>&, const Emission&)>;

/// Computes one map in each case. `rules` must be those by which the interference sums are made.
std::vector<MapSummary> run_map_cases(Session& session, const MapRequest& request, const SkipRules& rules,
                                      const std::vector<MapCase>& cases,
                                      const std::function<ProbeSums(const Engine&)>& open);

} // namespace rikaku
