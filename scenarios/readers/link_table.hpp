#pragma once

#include "rikaku/scenarios/readers/equipment.hpp"
#include "rikaku/scenarios/tables/table_reader.hpp"

namespace rikaku {

/// Adds the file's rows to the scenario's links and their labels.
std::vector<UnusedColumn> read_link_table(const std::filesystem::path& file, Scenario& scenario, Equipment& equipment,
                                          Faults& faults);

} // namespace rikaku
