#pragma once

#include "rikaku/scenarios/imports/register_rows.hpp"

#include <filesystem>

namespace rikaku {

/// One row without a transmitter for each receiver in the stations extract that Canada's regulator, ISED, publishes
/// for coordination at 6 GHz. Throws InputError.
ImportedLinks import_ised(const std::filesystem::path& file);

} // namespace rikaku
