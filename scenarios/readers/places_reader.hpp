#pragma once

#include "rikaku/kernels/geodesy/named_place.hpp"

#include <filesystem>
#include <vector>

namespace rikaku {

/// Reads a table with the columns name, lat and lon. An empty path gives no places. Throws InputError.
std::vector<NamedPlace> read_places(const std::filesystem::path& file);

} // namespace rikaku
