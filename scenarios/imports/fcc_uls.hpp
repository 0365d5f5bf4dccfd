#pragma once

#include "rikaku/scenarios/imports/register_rows.hpp"

#include <filesystem>

namespace rikaku {

/// One link for each frequency of each active point-to-point path in the FCC's archive of microwave licences, and
/// one more row for each of its diversity antennas.
/// Throws InputError.
ImportedLinks import_fcc_uls(const std::filesystem::path& archive);

} // namespace rikaku
