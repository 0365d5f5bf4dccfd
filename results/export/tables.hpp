#pragma once

#include "rikaku/results/export/vector_file.hpp"
#include "rikaku/results/stored_result.hpp"

namespace rikaku {

/// Adds "links", "protected" or "pairs" with all its datasets, and gives the number of rows.
std::size_t add_table(VectorFile& file, const StoredResult& result, const std::string& table);

/// A re-plan's changes in the order of the work: all of them sorted by a column, and then those of each of its values.
std::vector<PlainTable> work_lists(const StoredResult& result, const std::string& by);

} // namespace rikaku
