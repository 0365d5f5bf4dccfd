#pragma once

// Prepared terrain as a file that processes map into memory. It can always be made again from the rasters, so its
// layout is no stored format.

#include "rikaku/terrain/terrain.hpp"

#include <filesystem>
#include <functional>
#include <string_view>

namespace rikaku {

/// Gives the file's bytes to `append`, piece by piece.
void write_terrain(const Terrain& terrain, const std::function<void(std::string_view)>& append);

/// A process then reads only the pages that it touches. `whole` instead checks all of it, and copies it to huge pages,
/// in which scans are faster. Throws MachineError if the file cannot be read, or is not sound.
Terrain map_terrain(const std::filesystem::path& file, bool whole = false);

} // namespace rikaku
