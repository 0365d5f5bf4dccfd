#pragma once

#include "rikaku/scenarios/text/held_files.hpp"
#include "rikaku/scenarios/toml/section.hpp"

#include <filesystem>

namespace rikaku {

/// The scenario file with the overrides applied. Throws InputError if either cannot be parsed.
toml::table load_document(const std::filesystem::path& file, const std::vector<std::string>& overrides, Faults& faults,
                          const HeldFiles& held = {});

} // namespace rikaku
