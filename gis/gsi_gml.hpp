#pragma once

// The elevation tiles of Japan's Geospatial Information Authority (GSI), in its JPGIS (GML) form.

#include "rikaku/kernels/grid/bounds.hpp"

#include <string>
#include <string_view>
#include <vector>

namespace rikaku {

inline constexpr std::size_t most_gml_mib = 64;
inline constexpr float gml_no_data_m = -9999;

struct GmlTile {
    Bounds bounds;
    int columns = 0;
    int rows = 0;
    std::vector<float> heights_m; ///< Row by row from the north-west. The sea is at 0 m.
};

/// Whether the file is named as GSI names its elevation files, with that ending: FG-GML-5338-21-DEM5A.zip.
bool has_gsi_name(std::string_view path, std::string_view ending);

/// Throws InputError, which names `file`. Without `with_heights`, it reads only where the tile is.
GmlTile parse_gsi_gml(const std::string& text, const std::string& file, bool with_heights = true);

} // namespace rikaku
