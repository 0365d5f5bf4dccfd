#pragma once

#include "rikaku/host/studies/compare/compare.hpp"

namespace rikaku {

/// Fills in the tables of links and protected stations.
void compare_receivers(const StoredResult& a, const StoredResult& b, ResultDifferences& found);

} // namespace rikaku
