#pragma once

#include "rikaku/kernels/profile/listed_profile.hpp"

#include <filesystem>

namespace rikaku {

/// Reads a table of distance_km, height_m and, optionally, cover_m and zone. The headers of the ITU's validation
/// profiles are taken too. Throws InputError with all its faults.
ListedProfile read_profile_file(const std::filesystem::path& file);

} // namespace rikaku
