#include "rikaku/results/map_writer.hpp"

#include <numeric>

namespace rikaku {
namespace {

void write_crs(const hdf5::Object& map) {
    const hdf5::Object crs =
        map.dataset({"crs", "1", "coordinate reference system"}, hdf5::values_of(std::vector<std::int32_t>{0}), {});
    crs.set("grid_mapping_name", "latitude_longitude");
    crs.set("semi_major_axis", wgs84_radius_km * 1000);
    crs.set("inverse_flattening", 1 / wgs84_flattening);
    crs.set("longitude_of_prime_meridian", 0.0);
    crs.set("crs_wkt", R"(GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],)"
                       R"(PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AUTHORITY["EPSG","4326"]])");
}

/// Gives a group its coordinates, and makes its layers without any cell.
std::vector<hdf5::Object> create_layers(const hdf5::Object& group, const GridFrame& frame,
                                        const std::vector<LayerInfo>& infos) {
    std::vector<double> lats(frame.rows);
    std::vector<double> lons(frame.columns);
    for (int row = 0; row < frame.rows; ++row) {
        lats[row] = frame.place_of(0, row).lat_deg;
    }
    for (int column = 0; column < frame.columns; ++column) {
        lons[column] = frame.place_of(column, 0).lon_deg;
    }
    const hdf5::Object lat = group.axis({"lat", "degrees_north", "latitude"}, hdf5::values_of(lats));
    const hdf5::Object lon = group.axis({"lon", "degrees_east", "longitude"}, hdf5::values_of(lons));
    write_crs(group);
    std::vector<hdf5::Object> layers;
    for (const LayerInfo& info : infos) {
        layers.push_back(group.grid({info.name, info.units, info.long_name}, info.is_whole, lat, lon, map_tile_size));
        layers.back().set("grid_mapping", "crs");
    }
    return layers;
}

} // namespace

MapWriter::MapWriter(const hdf5::Object& maps, const MapInfo& info, const Relief& relief)
    : group_(maps.group(info.name)), layers_(create_layers(group_, info.frame, info.layers)) {
    group_.set("kind", info.kind);
    group_.set("description", info.description);
    if (info.station >= 0) {
        group_.set("station_row", info.station);
    }
    const std::vector<hdf5::Object> ground =
        create_layers(group_.group("relief"), relief.frame,
                      {{"ground_m", "m", "height of the ground"}, {"sea", "1", "1 at sea", true}});
    ground[0].write_window({0, relief.frame.rows}, {0, relief.frame.columns}, relief.ground_m);
    ground[1].write_window({0, relief.frame.rows}, {0, relief.frame.columns}, relief.sea);
}

void MapWriter::add(const MapTile& tile) const {
    for (std::size_t i = 0; i < layers_.size(); ++i) {
        layers_[i].write_window(tile.rows, tile.columns, tile.layers[i]);
    }
}

void MapWriter::finish(const MapSummary& summary) const {
    group_.set("cells_computed", summary.cells);
    group_.set("area_km2", summary.area_km2);
    group_.set("failing_area_km2", summary.failing_area_km2);
    group_.set("pairs_in_scope", summary.pairs_in_scope);
    group_.set("pairs_evaluated", summary.pairs_evaluated);
    group_.set("seconds", summary.seconds);
    if (summary.separation_km.empty()) {
        return;
    }
    group_.set("coordination_area_km2", summary.coordination_area_km2);
    group_.set("shared_profiles", std::int64_t{summary.shares_profiles ? 1 : 0});
    std::vector<float> degrees(summary.separation_km.size());
    std::iota(degrees.begin(), degrees.end(), 0.0F);
    const hdf5::Object azimuth = group_.axis(
        {"azimuth_deg", "degree", "bearing from the station, clockwise from north"}, hdf5::values_of(degrees));
    group_.dataset({"separation_km", "km", "distance to the farthest failing cell"},
                   hdf5::values_of(summary.separation_km), {&azimuth});
    group_.dataset(
        {"reaches_edge", "1", "1 where failing cells reach the map's edge, so that the distance may be greater"},
        hdf5::values_of(summary.reaches_edge), {&azimuth});
}

} // namespace rikaku
