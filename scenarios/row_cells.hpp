#pragma once

#include "rikaku/scenarios/scenario.hpp"

#include <span>

namespace rikaku {

/// Some cells of one row of a link table, by the names of their columns.
using Cells = std::map<std::string, std::string>;

/// A row as it stands, under the plain names of the columns, and with the user's own columns. Read again, they give the
/// same row, unless its equipment is one that no table can state. With `in_first_forms`, it has the power and not the
/// EIRP, and heights above the ground.
Cells cells_of(const Scenario& scenario, int row, bool in_first_forms = false);

/// The column that a name, or one of the scenario's own headers, stands for.
std::string plain_column_name(const Scenario& scenario, const std::string& name);

/// Rows that have the same columns, as CSV with a header.
std::string csv_of(std::span<const Cells> rows);

/// All rows as they stand, as CSV. Removed rows are left out, and so are columns that no row fills.
std::string link_table_text(const Scenario& scenario);

} // namespace rikaku
