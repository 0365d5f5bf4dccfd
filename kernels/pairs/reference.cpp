#include "rikaku/kernels/pairs/reference.hpp"

#include <GeographicLib/Geodesic.hpp>
#include <GeographicLib/GeodesicLine.hpp>

namespace rikaku {
namespace {

GeographicLib::GeodesicLine exact_line(const Site& start, const Site& end) {
    return GeographicLib::Geodesic::WGS84().InverseLine(start.place.lat_deg, start.place.lon_deg, end.place.lat_deg,
                                                        end.place.lon_deg);
}

LatLon place_along(const GeographicLib::GeodesicLine& line, double share, const Environment& environment) {
    LatLon place;
    line.Position(share * line.Distance(), place.lat_deg, place.lon_deg);
    return {place.lat_deg, unwrap_lon(place.lon_deg, environment.centre_lon_deg)};
}

} // namespace

ListedProfile reference_profile(const Physics& physics, const Site& start, const Site& end) {
    const TerrainView& terrain = physics.environment.terrain;
    const GeographicLib::GeodesicLine line = exact_line(start, end);
    const double distance_km = line.Distance() / 1000;
    const int intervals = interval_count(distance_km, physics.step_m);
    std::vector<ListedProfile::Entry> entries;
    entries.reserve(intervals + 1);
    for (int i = 0; i <= intervals; ++i) {
        const double share = double(i) / intervals;
        const GridPoint<double> point = locate(terrain.frame, place_along(line, share, physics.environment));
        const GridSample<double> ground = sample(terrain.ground, point);
        const double clutter_m = terrain.has_clutter() ? sample(terrain.clutter, point).height_m : 0;
        entries.push_back({share * distance_km, ground.height_m, clutter_m, ground.kind & cell::kind_bits});
    }
    return ListedProfile(std::move(entries));
}

ScannedPath<double> reference_path(const Physics& physics, const Transmitter& tx, const Receiver& rx) {
    const GeographicLib::GeodesicLine line = exact_line(tx.station.site, rx.station.site);
    const double distance_km = line.Distance() / 1000;
    LatLon arrival;
    double arrival_azimuth_deg = 0;
    line.Position(line.Distance(), arrival.lat_deg, arrival.lon_deg, arrival_azimuth_deg);

    ScannedPath<double> path{};
    path.kind = classify(physics, tx, rx, distance_km);
    path.line = {distance_km, bearing_of(line.Azimuth()), bearing_of(arrival_azimuth_deg + 180)};
    path.ends = path_ends<double>(physics.environment, tx.station, rx.station, distance_km,
                                  place_along(line, 0.5, physics.environment));
    if (loss_needs_terrain(physics, path.kind)) {
        path.shape = physics.propagation.scan(reference_profile(physics, tx.station.site, rx.station.site), path.ends,
                                              physics.carriers[tx.carrier].wavelength_m);
    } else {
        path.shape = {open_shape(path.ends)};
    }
    return path;
}

} // namespace rikaku
