#pragma once

#include "rikaku/kernels/geodesy/named_place.hpp"
#include "rikaku/results/stored_result.hpp"

namespace rikaku {

/// The sites that the link table names in a column of its own, such as tx_site. Sites with the most link ends come
/// first.
std::vector<NamedPlace> site_names(const StoredResult& result);

} // namespace rikaku
