#pragma once

#include "rikaku/terrain/floor.hpp"
#include "rikaku/terrain/raster_set.hpp"
#include "rikaku/terrain/read_ahead.hpp"
#include "rikaku/terrain/tile_grid.hpp"

#include <functional>
#include <map>
#include <string>

namespace rikaku {

struct TerrainSources {
    RasterSet ground; ///< Empty for flat ground at 0 m.
    RasterSet clutter;
    RasterSet zones; ///< P.452's codes: 1 coastal land, 2 inland, 3 sea.
    /// The `cell` zone bits of every place. If absent, zones are found from the heights wherever the zone
    /// raster gives none.
    std::optional<int> one_zone;
    std::map<int, double> clutter_classes;   ///< Metres by code. If it has any, `clutter` holds such codes.
    bool clutter_is_surface = false;         ///< `clutter` holds heights above sea level.
    double step_m = 100;                     ///< Of the profiles, for the floor.
    std::shared_ptr<ReadAhead> ground_ahead; ///< It may be null. `load_terrain` empties it.
};

/// Owns a `TerrainView`.
struct Terrain {
    GridFrame frame;
    TileGrid ground;
    TileGrid clutter;
    std::vector<Finding> warnings;
    /// Lets go of the cells that can be read again when they are next touched. Threads may be reading them.
    std::function<void()> release = [] {};
    Floor floor{};

    TerrainView view() const { return {frame, ground.view(), clutter.view(), floor.view}; }
};

/// All that `load_terrain`'s result depends on.
struct TerrainRecipe {
    std::string settings;
    std::vector<std::filesystem::path> files; ///< With side files, and those behind a VRT.
};

/// See `ReadAhead::read`.
void read_ground_ahead(const RasterSet& ground, const std::atomic<bool>& stop, ReadAhead& ahead);

TerrainRecipe recipe_of(const TerrainSources& sources, const StudyArea& area);

/// Reads the part of the rasters that the area's paths can cross, and a rim for its pictures.
Terrain load_terrain(const TerrainSources& sources, const StudyArea& area);

} // namespace rikaku
