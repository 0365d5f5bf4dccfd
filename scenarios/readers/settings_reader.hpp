#pragma once

#include "rikaku/scenarios/scenario.hpp"
#include "rikaku/scenarios/toml/section.hpp"

namespace rikaku {

/// Reads [terrain], [propagation], [pairs] and [[channel_plan]].
void read_settings(Section& document, Scenario& scenario);

/// The files that a key names: a raster, a folder, a pattern, or a list of those. `otherwise` ends the message for a
/// name that finds none. `entry_of_file` gets each file's place in the list.
Paths read_rasters(Section& section, const std::string& key, const std::filesystem::path& folder,
                   std::string_view otherwise = "", std::vector<int>* entry_of_file = nullptr);

} // namespace rikaku
