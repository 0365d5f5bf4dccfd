#pragma once

#include "rikaku/kernels/base/span.hpp"
#include "rikaku/kernels/grid/grid_frame.hpp"

#include <cstdint>
#include <string>
#include <vector>

namespace rikaku {

/// Maps are computed and stored in squares of this many cells.
inline constexpr int map_tile_size = 256;

/// Calls `visit(columns, rows)` for each tile.
template <class Visit>
void for_each_tile(const GridFrame& frame, const Visit& visit) {
    for (int row = 0; row < frame.rows; row += map_tile_size) {
        for (int column = 0; column < frame.columns; column += map_tile_size) {
            visit(Range{column, min(column + map_tile_size, frame.columns)},
                  Range{row, min(row + map_tile_size, frame.rows)});
        }
    }
}

struct LayerInfo {
    std::string name;
    std::string units;
    std::string long_name;
    bool is_whole = false; ///< Stored as integers, with -1 for NaN.
};

/// The ground under a map, for its picture. Both layers are NaN where it was not read.
struct Relief {
    GridFrame frame;
    std::vector<float> ground_m;
    std::vector<float> sea;
};

struct MapInfo {
    std::string name;
    std::string kind;
    std::string description;
    GridFrame frame;
    std::vector<LayerInfo> layers;
    int station = -1; ///< The row of a separation map's receiver.
};

struct MapTile {
    Range columns;
    Range rows;
    /// As `MapInfo::layers`; each row by row from the north, and NaN where it was not computed.
    std::vector<std::vector<float>> layers;
};

struct MapSummary {
    std::string name;
    std::string kind;
    std::int64_t cells = 0; ///< Those that were computed.
    std::int64_t cells_over_gaps = 0;
    std::int64_t cells_off_terrain = 0;
    double area_km2 = 0;
    double failing_area_km2 = 0;
    std::int64_t pairs_in_scope = 0;
    std::int64_t pairs_evaluated = 0;
    double seconds = 0;

    // Of a separation map; the lists have one entry for each degree of bearing.
    std::vector<float> separation_km;
    std::vector<std::int8_t> reaches_edge;
    double coordination_area_km2 = 0;
    bool shares_profiles = false;
};

/// Takes maps piece by piece. This one drops them.
class MapSink {
public:
    MapSink() = default;
    MapSink(const MapSink&) = delete;
    MapSink(MapSink&&) = delete;
    MapSink& operator=(const MapSink&) = delete;
    MapSink& operator=(MapSink&&) = delete;
    virtual ~MapSink() = default;

    virtual void begin_map(const MapInfo& /*info*/, const Relief& /*relief*/) {}
    /// A tile without any computed cell is not given.
    virtual void add_tile(const MapTile& /*tile*/) {}
    virtual void end_map(const MapSummary& /*summary*/) {}
};

} // namespace rikaku
