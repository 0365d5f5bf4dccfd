#pragma once

#include <algorithm>
#include <array>
#include <string_view>

#include "rikaku/gis/gsi_gml.hpp"

namespace rikaku {

/// In any case. `ending` is in lower case.
inline bool has_ending(std::string_view name, std::string_view ending) {
    return name.size() >= ending.size() &&
           std::ranges::equal(name.substr(name.size() - ending.size()), ending, {},
                              [](char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; });
}

/// Tells rasters from their side files, and from the hidden copies that macOS leaves.
inline bool is_raster_name(std::string_view path) {
    constexpr std::array<std::string_view, 14> endings{".tif", ".tiff", ".vrt", ".hgt", ".hgt.gz", ".img", ".asc",
                                                       ".bil", ".flt",  ".dem", ".dt0", ".dt1",    ".dt2", ".nc"};
    return !path.substr(path.rfind('/') + 1).starts_with("._") &&
           (has_gsi_name(path, ".xml") ||
            std::ranges::any_of(endings, [&](std::string_view ending) { return has_ending(path, ending); }));
}

} // namespace rikaku
