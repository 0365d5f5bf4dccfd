#pragma once

// How much input is taken. docs/limits.md lists these with the limits of archives and rasters.

#include <cstddef>
#include <string_view>

namespace rikaku::limit {

struct FileSize {
    std::string_view kind;
    std::size_t mib;

    constexpr std::size_t bytes() const { return mib << 20U; }
};

inline constexpr FileSize table{"a table", 1024};
inline constexpr FileSize scenario{"a scenario", 16};
inline constexpr FileSize pattern{"a pattern file", 16};

inline constexpr std::size_t lines = 5'000'000;
inline constexpr std::size_t line_bytes = std::size_t{1} << 20U;
inline constexpr int title_lines = 50;
inline constexpr std::size_t columns = 16'384;
inline constexpr std::size_t pattern_points = 100'000;
inline constexpr std::size_t rasters = 50'000;
inline constexpr int nesting = 64;
/// A table is read no further once it has so many.
inline constexpr std::size_t faults = 1'000'000;
/// Faults or warnings of further kinds are only counted.
inline constexpr std::size_t kinds_of_fault = 1000;

} // namespace rikaku::limit
