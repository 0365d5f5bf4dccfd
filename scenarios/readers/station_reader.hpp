#pragma once

#include "rikaku/scenarios/readers/equipment.hpp"
#include "rikaku/scenarios/toml/section.hpp"

namespace rikaku {

ProtectedSpec read_protected_station(Section& section, Equipment& equipment, const Datum& of_tables);

ProbeSpec read_probe(Section& section, Equipment& equipment, bool transmits);

// The keys that stations, probes and deployments share.

/// The index of the pattern that `antenna` and `gain_dbi` give.
int read_station_antenna(Section& section, Equipment& equipment, double frequency_mhz);
/// The index of the system that `system` and `bandwidth_mhz` give, unless they are at fault.
std::optional<int> read_system_name(Section& section, Equipment& equipment);
/// One frequency, or a list of different ones.
std::vector<double> read_frequencies(Section& section);

} // namespace rikaku
