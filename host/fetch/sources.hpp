#pragma once

#include "rikaku/host/fetch/fetch.hpp"

#include <array>

namespace rikaku {

inline constexpr float no_height_m = -9999;
inline constexpr int gsi_side = 256;

/// A square of heights, row by row from the north.
struct HeightTile {
    int side = 0;
    std::vector<float> heights_m;
};

/// A service's tiles. They are numbered eastwards and southwards, and x may run on past 180 degrees.
struct TileSource {
    std::string name;
    std::string address; ///< With the places for a tile's numbers.
    std::string credit;
    int epsg = 0;
    std::array<double, 2> origin{}; ///< Of tile (0, 0), in that system.
    double tile_size = 0;
    bool shares_edges = false; ///< A tile's outer cells are centred on its edges, and its neighbours repeat them.
    bool absent_is_sea = false;

    /// A place in tiles from the origin.
    std::function<std::array<double, 2>(LatLon)> tile_at;
    std::function<std::string(const std::string& address, int x, int y)> address_of;
    /// Nothing if the bytes are not such a tile.
    std::function<std::optional<HeightTile>(const std::string&)> decode;
};

TileSource tile_source(const Bounds& bounds, const FetchOptions& options);

} // namespace rikaku
