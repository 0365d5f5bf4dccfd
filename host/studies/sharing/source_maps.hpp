#pragma once

#include "rikaku/host/studies/sharing/model.hpp"

namespace rikaku {

/// The stage that maps the sources of the stations that the scenario names, and finds their exclusion zones. The maps
/// go into the result file. Only the first rank gets the zones.
std::vector<ExclusionZone> run_source_maps(Session& session, const SharingModel& model,
                                           const std::vector<SharingVictim>& victims);

} // namespace rikaku
