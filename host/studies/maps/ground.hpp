#pragma once

#include "rikaku/host/runtime/loaded_scenario.hpp"
#include "rikaku/kernels/grid/bounds.hpp"
#include "rikaku/results/map_result.hpp"

namespace rikaku {

/// Whether the terrain has no sea zone, so that the sea is known only by its height of 0 m.
bool zones_hide_sea(const TerrainSettings& terrain);

/// What a map needs to know of the ground at a place.
class MapGround {
public:
    struct Spot {
        double height_m;
        bool is_covered;
        bool is_sea;
    };

    explicit MapGround(const LoadedScenario& study);

    Spot at(LatLon place) const;
    /// At the size of a picture, whatever the map's cells.
    Relief relief_under(const GridFrame& map) const { return relief_in(bounds_of(map)); }
    Relief relief_in(const Bounds& box) const;

private:
    Environment environment_;
    bool zones_hide_sea_;
};

} // namespace rikaku
