#pragma once

#include "rikaku/results/run_result.hpp"

#include <filesystem>

namespace rikaku {

/// Raised when a reader of the former version could misread a file; additions leave it as it is.
inline constexpr int result_format_version = 1;

/// Writes the file whole or not at all.
void write_result(const RunResult& result, const std::filesystem::path& file);

} // namespace rikaku
