#pragma once

// Rows that people add to a table, and that are not data.

#include <string>
#include <string_view>
#include <vector>

namespace rikaku {

/// For a row that holds only units, such as "MHz" or "[m]", each cell's unit in lower case. Empty for any other row.
std::vector<std::string> units_in(const std::vector<std::string_view>& cells);

/// Whether the row holds one word such as "Total", and otherwise only numbers.
bool is_total_row(const std::vector<std::string_view>& cells);

} // namespace rikaku
