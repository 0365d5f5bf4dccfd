#pragma once

#include "rikaku/host/runtime/session.hpp"
#include "rikaku/host/studies/sharing/known_stations.hpp"
#include "rikaku/host/studies/sharing/sample_pool.hpp"

namespace rikaku {

// Devices that a sharing study does not see, because of the scope or of the terrain's edge.

/// Whether devices beyond `pairs.max_distance_km` could make a passing victim fail. Their paths are not computed.
/// Scattered ones are taken to give as much, for each step outwards, as those of the last step within the scope.
bool could_fail_beyond_scope(const SharingModel& model, const Victim& victim, double margin_db,
                             const std::vector<SamplePool>& pools, const std::vector<KnownStation>& stations);

/// Names the deployments that stand on land, if the terrain hides some of that from a receiver that passes.
std::vector<Finding> find_missing_land(const Session& session, const SharingModel& model,
                                       const std::vector<SharingVictim>& victims);

} // namespace rikaku
