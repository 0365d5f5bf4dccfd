#pragma once

#include <cstdint>
#include <filesystem>

namespace rikaku {

struct DemoOptions {
    std::uint64_t seed = 1;
    int links = 2000;
    bool overwrite = false; ///< Also replace input files whose content differs, such as a user's edits.
};

/// Invents an island and a network, writes them into `folder` as ordinary input files, and gives the
/// scenario's path.
std::filesystem::path write_demo(const std::filesystem::path& folder, const DemoOptions& options = {});

} // namespace rikaku
