#pragma once

#include "rikaku/results/export/vector_file.hpp"
#include "rikaku/results/stored_result.hpp"

namespace rikaku {

/// Adds "links", "protected" or "pairs" with all its datasets, and gives the number of rows.
std::size_t add_table(VectorFile& file, const StoredResult& result, const std::string& table);

} // namespace rikaku
