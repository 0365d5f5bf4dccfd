#pragma once

#include "rikaku/host/study.hpp"
#include "rikaku/results/run_result.hpp"

namespace rikaku {

/// In hexadecimal.
std::string sha256_of(std::string_view bytes);

/// The SHA-256 of each input file. Terrain files that sum to more than 1 GiB, of which a study reads only a
/// part, and those that merely point at others (VRT) are stood for by a hash of the cells that were loaded.
std::vector<InputRecord> hash_inputs(const Study& study);

/// Of the other files, which are small.
std::vector<InputRecord> hash_inputs_but_terrain(const Study& study);

} // namespace rikaku
