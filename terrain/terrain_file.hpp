#pragma once

// Prepared terrain as a file that processes map into memory, each reading only the pages that it touches. The file
// lasts for one study, so its layout is no stored format.

#include "rikaku/terrain/terrain.hpp"

#include <filesystem>
#include <functional>
#include <string_view>

namespace rikaku {

/// Gives the file's bytes to `append`, piece by piece.
void write_terrain(const TerrainView& terrain, const std::function<void(std::string_view)>& append);

/// Throws MachineError if the file cannot be read, or is not whole.
Terrain map_terrain(const std::filesystem::path& file);

} // namespace rikaku
