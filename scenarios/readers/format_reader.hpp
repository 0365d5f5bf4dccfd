#pragma once

#include "rikaku/scenarios/scenario.hpp"
#include "rikaku/scenarios/toml/section.hpp"

namespace rikaku {

/// The keys that say how the link tables are written: crs, encoding, sheet and [columns].
void read_table_format(Section& document, Scenario& scenario);

/// From the section's "crs"; WGS 84 if it has none.
Datum read_datum(Section& section);

} // namespace rikaku
