#pragma once

#include "rikaku/host/studies/maps/bearings.hpp"
#include "rikaku/host/studies/maps/layers.hpp"
#include "rikaku/host/studies/maps/layout.hpp"

#include <span>

namespace rikaku {

/// The cells of a tile that are computed.
struct TileCells {
    std::vector<int> numbers; ///< Within the tile, row by row.
    std::int64_t off_terrain = 0;
};

struct PairCounts {
    std::int64_t in_scope = 0;
    std::int64_t evaluated = 0;
};

/// What one case gives at those cells.
struct TileValues {
    std::span<const MapCell> cells;
    PairCounts pairs;
    std::span<const float> eirps_dbm; ///< By channel, and then by cell.
};

/// Turns one case's tiles into its layers and its summary. Its arguments must outlive it.
class MapBuilder {
public:
    MapBuilder(const MapRequest& request, MapSink& sink);

    /// `spots` are those of the computed cells.
    void add_tile(Range columns, Range rows, const TileCells& cells, const std::vector<MapSpot>& spots,
                  const TileValues& values);
    MapSummary finish(double seconds);

private:
    void count(const std::vector<MapSpot>& spots, std::span<const MapCell> cells);

    const MapSpec* map_;
    MapSink* sink_;
    std::vector<Layer> layers_;
    BearingRose rose_;
    MapSummary summary_;
};

} // namespace rikaku
