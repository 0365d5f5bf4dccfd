#include "rikaku/host/studies/maps/map_builder.hpp"

namespace rikaku {

MapBuilder::MapBuilder(const MapRequest& request, MapSink& sink)
    : map_(&request.spec), sink_(&sink), layers_(layers_of(*map_)),
      summary_{request.name, map_kind_names[int(map_->kind)]} {}

void MapBuilder::add_tile(Range columns, Range rows, const TileCells& cells, const std::vector<MapSpot>& spots,
                          const TileValues& values) {
    summary_.cells_off_terrain += cells.off_terrain;
    summary_.pairs_in_scope += values.pairs.in_scope;
    summary_.pairs_evaluated += values.pairs.evaluated;
    if (spots.empty()) {
        return;
    }
    count(spots, values.cells);
    MapTile tile{columns, rows, {}};
    const auto add_layer = [&](const auto& value_at) {
        std::vector<float>& all = tile.layers.emplace_back(std::size_t(columns.size()) * rows.size(), MapCell::none);
        for (std::size_t i = 0; i < spots.size(); ++i) {
            all[cells.numbers[i]] = value_at(i);
        }
    };
    for (const Layer& layer : layers_) {
        add_layer([&](std::size_t i) { return values.cells[i].*layer.field; });
    }
    for (std::size_t first = 0; first < values.eirps_dbm.size(); first += spots.size()) {
        add_layer([&](std::size_t i) { return values.eirps_dbm[first + i]; });
    }
    sink_->add_tile(tile);
}

void MapBuilder::count(const std::vector<MapSpot>& spots, std::span<const MapCell> cells) {
    double lat_deg = infinity;
    GridFrame::CellSize size{};
    for (std::size_t i = 0; i < spots.size(); ++i) {
        if (spots[i].place.lat_deg != lat_deg) {
            lat_deg = spots[i].place.lat_deg;
            size = map_->frame.cell_size_at(lat_deg);
        }
        const double area_km2 = size.width_km * size.height_km;
        const bool fails = cells[i].margin_db < 0;
        ++summary_.cells;
        summary_.cells_over_gaps += (to_int(cells[i].flags) & flag::terrain_gap) != 0 ? 1 : 0;
        summary_.area_km2 += area_km2;
        summary_.failing_area_km2 += fails ? area_km2 : 0;
        if (map_->kind == MapKind::separation) {
            summary_.coordination_area_km2 += cells[i].coordination * area_km2;
            rose_.add(spots[i].from_station, size, fails);
        }
    }
}

MapSummary MapBuilder::finish(double seconds) {
    if (map_->kind == MapKind::separation) {
        rose_.write_to(summary_);
        summary_.shares_profiles = map_->shares_profiles;
    }
    summary_.seconds = seconds;
    sink_->end_map(summary_);
    return summary_;
}

} // namespace rikaku
