#pragma once

#include "rikaku/host/runtime/loaded_scenario.hpp"
#include "rikaku/results/run_result.hpp"

namespace rikaku {

/// In hexadecimal.
std::string sha256_of(std::string_view bytes);

bool is_terrain(const InputRecord& input);

/// The SHA-256 of each input file, but for terrain of more than 1 GiB or that is not `with_terrain`. Throws InputError
/// if a `held` file is no longer as it was read.
std::vector<InputRecord> hash_input_files(const InputFiles& files, bool with_terrain, const HeldFiles& held = {});

/// Adds a hash of the cells that were read, if the terrain was too large or is behind a VRT.
void add_hash_of_cells(const LoadedScenario& study, std::vector<InputRecord>& inputs);

} // namespace rikaku
