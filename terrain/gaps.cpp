#include "rikaku/terrain/gaps.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

namespace rikaku {
namespace {

/// A shore that ends on a tile's edge may leave a trace this high.
constexpr float least_land_m = 2;

struct Square {
    float highest_m = 0;
    bool is_reached = false;
};

bool reaches_gap(const RasterSet& ground, const Bounds& square, const Bounds& study) {
    constexpr int steps = 32;
    const Bounds both{max(square.south, study.south), max(square.west, study.west), min(square.north, study.north),
                      min(square.east, study.east)};
    bool reaches = false;
    for (int i = 0; i < steps * steps && !reaches && square.meets(study); ++i) {
        const int row = i / steps;
        reaches = !ground.covers({blend(both.south, both.north, (row + 0.5) / steps),
                                  blend(both.west, both.east, (i % steps + 0.5) / steps)});
    }
    return reaches;
}

} // namespace

std::string degree_tile_name(LatLon place) {
    const int lat = to_int(floor(place.lat_deg));
    const int lon = to_int(floor(unwrap_lon(place.lon_deg, 0)));
    return fmt::format("{}{:02}{}{:03}", lat < 0 ? 'S' : 'N', std::abs(lat), lon < 0 ? 'W' : 'E', std::abs(lon));
}

std::optional<Finding> absent_land_warning(const RasterSet& ground, const Mosaic<float>& heights,
                                           const std::vector<CellPlace>& edge, const Bounds& whole) {
    // Terrain that was cut to the stations' box is not missing, though a path may bow a little out of it.
    const double lat_deg = min(0.01, 0.45 * (whole.north - whole.south));
    const double lon_deg = min(0.01, 0.45 * (whole.east - whole.west));
    const Bounds study{whole.south + lat_deg, whole.west + lon_deg, whole.north - lat_deg, whole.east - lon_deg};
    const Bounds near{study.south - 1, study.west - 1, study.north + 1, study.east + 1};
    std::map<std::pair<int, int>, Square> squares;
    for (const CellPlace cell : edge) {
        const LatLon place = heights.frame().place_of(cell.column, cell.row);
        const Bounds point{place.lat_deg, place.lon_deg, place.lat_deg, place.lon_deg};
        // The edge of what was read is in the list too, but a raster covers that.
        if (const float height_m = heights.at(cell.column, cell.row);
            height_m >= least_land_m && near.meets(point) && !ground.covers(place)) {
            Square& square = squares[{to_int(floor(place.lat_deg)), to_int(floor(place.lon_deg))}];
            square = {max(square.highest_m, height_m), square.is_reached || study.meets(point)};
        }
    }
    std::vector<std::string> names;
    float highest_m = 0;
    for (const auto& [corner, square] : squares) {
        const auto [south, west] = std::pair<double, double>(corner);
        if (square.is_reached || reaches_gap(ground, {south, west, south + 1, west + 1}, study)) {
            names.push_back(degree_tile_name({south, west}));
            highest_m = max(highest_m, square.highest_m);
        }
    }
    if (names.empty()) {
        return std::nullopt;
    }
    return finding("terrain_missing", fmt::format("{}", fmt::join(names, ", ")), highest_m);
}

} // namespace rikaku
