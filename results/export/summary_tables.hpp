#pragma once

#include "rikaku/results/export/plain_table.hpp"

namespace rikaku {

/// The tables behind a result's summary. The first is "summary", which has its single figures.
std::vector<PlainTable> summary_tables(const StoredResult& result);

} // namespace rikaku
