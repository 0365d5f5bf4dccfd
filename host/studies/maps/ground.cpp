#include "rikaku/host/studies/maps/ground.hpp"

#include <tbb/parallel_for.h>

namespace rikaku {

bool zones_hide_sea(const TerrainSettings& terrain) {
    return terrain.zones == Zones::inland && !terrain.ground.empty();
}

MapGround::MapGround(const LoadedScenario& study)
    : environment_(study.environment()), zones_hide_sea_(zones_hide_sea(study.scenario().terrain)) {}

MapGround::Spot MapGround::at(LatLon place) const {
    place.lon_deg = unwrap_lon(place.lon_deg, environment_.centre_lon_deg);
    const GridSample<double> ground = sample(environment_.terrain.ground, locate(environment_.terrain.frame, place));
    const bool is_covered = (ground.kind & cell::uncovered) == 0;
    return {ground.height_m, is_covered, is_covered && !is_land(ground, zones_hide_sea_)};
}

Relief MapGround::relief_in(const Bounds& box) const {
    const GridFrame& terrain = environment_.terrain.frame;
    // Four points for each of the terrain's cells show all that it has.
    const double cells =
        max((box.north - box.south) * terrain.rows_per_deg, (box.east - box.west) * terrain.columns_per_deg);
    const GridFrame frame = frame_of_shape(box, to_int(clamp(4 * cells, 100.0, 1000.0)));
    const std::vector<float> blank(frame.cell_count(), std::numeric_limits<float>::quiet_NaN());
    Relief relief{frame, blank, blank};
    tbb::parallel_for(0, frame.rows, [&](int row) {
        for (int column = 0; column < frame.columns; ++column) {
            if (const Spot spot = at(frame.place_of(column, row)); spot.is_covered) {
                const std::size_t cell = std::size_t(row) * frame.columns + column;
                // Quarter metres are enough for shading, and compress well.
                relief.ground_m[cell] = float(std::round(4 * spot.height_m) / 4);
                relief.sea[cell] = spot.is_sea ? 1 : 0;
            }
        }
    });
    return relief;
}

} // namespace rikaku
