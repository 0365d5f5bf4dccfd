#pragma once

// Catalogue entries with all that they inherit, under the keys that define them.

#include "rikaku/host/wording/wording.hpp"
#include "rikaku/scenarios/catalog/catalog.hpp"

namespace rikaku::cli {

Json entry_json(const SystemEntry& entry);
/// With its gains at some angles, if it takes that peak gain.
Json entry_json(const AntennaEntry& entry, double peak_dbi);
Json entry_json(const SiteEntry& entry);

} // namespace rikaku::cli
