#pragma once

#include "rikaku/host/runtime/loaded_scenario.hpp"

namespace rikaku {

/// `load_terrain`, unless the options or RIKAKU_TERRAIN_CACHE name a folder that has this very terrain prepared
/// already. What is prepared anew is put there. A cache that fails costs only a warning.
Terrain load_or_recall_terrain(const TerrainSources& sources, const StudyArea& area, const StudyOptions& options);

/// Loads through `load_or_recall_terrain`, and gives the terrain's warnings to the observer.
LoadedScenario load_study(CheckedScenario checked, const std::vector<StudyArea::End>& more,
                          const StudyOptions& options);

} // namespace rikaku
