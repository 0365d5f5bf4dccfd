#include "rikaku/terrain/field.hpp"

#include "rikaku/kernels/base/errors.hpp"

#include <fmt/format.h>

namespace rikaku {
namespace {

/// Refractivity changes over tens of kilometres, so finer rasters are averaged down to this.
constexpr double most_cells_per_deg = 30;

} // namespace

Field::Field(const RasterSet& rasters, const StudyArea& area, const Quantity& quantity) {
    const Bounds& bounds = area.bounds();
    GridFrame lattice = rasters.finest_lattice();
    lattice.columns_per_deg = min(lattice.columns_per_deg, most_cells_per_deg);
    lattice.rows_per_deg = min(lattice.rows_per_deg, most_cells_per_deg);
    const GridFrame whole = frame_around(lattice, bounds);
    const std::size_t tiles = std::size_t(whole.columns >> tile_shift) * (whole.rows >> tile_shift);
    Mosaic<float> mosaic = rasters.read(whole, std::vector<std::uint8_t>(tiles, 1), quantity);
    extend_edges(mosaic);
    fill(whole, bounds, [&](int column, int row) {
        const float value = mosaic.at(column, row);
        if (!has_value(value)) {
            const LatLon place = whole.place_of(column, row);
            throw InputError(fmt::format("{}: it gives no {} at {:.3f}, {:.3f}; the raster must cover the box "
                                         "around all stations",
                                         rasters.files().front().string(), quantity.name, place.lat_deg,
                                         unwrap_lon(place.lon_deg, 0)));
        }
        return value;
    });
}

Field::Field(const ItuMap& map, const StudyArea& area, const Quantity& quantity) {
    const int turn = map.frame.columns - 1;
    fill(map.frame, area.bounds(), [&](int column, int row) {
        const float value =
            map.values[clamp(row, 0, map.frame.rows - 1) * map.frame.columns + (column % turn + turn) % turn];
        if (std::isnan(value) || value < quantity.least || value > quantity.greatest) {
            const LatLon place = map.frame.place_of(column, row);
            throw InputError(
                fmt::format("{}: {} {:g} at {:g}, {:g} is outside {:g} to {:g}; check that this is the right map",
                            map.file.string(), quantity.name, value, place.lat_deg, unwrap_lon(place.lon_deg, 0),
                            quantity.least, quantity.greatest));
        }
        return value;
    });
}

void Field::fill(const GridFrame& grid, const Bounds& bounds, const std::function<float(int, int)>& value_at) {
    const int west = to_int(floor(grid.column_of(bounds.west)));
    const int north = to_int(floor(grid.row_of(bounds.north)));
    view_ = {{grid.place_of(west, north), grid.columns_per_deg, grid.rows_per_deg,
              to_int(floor(grid.column_of(bounds.east))) + 2 - west,
              to_int(floor(grid.row_of(bounds.south))) + 2 - north},
             {},
             infinity,
             -infinity};
    for (int row = 0; row < view_.frame.rows; ++row) {
        for (int column = 0; column < view_.frame.columns; ++column) {
            const float value = values_.emplace_back(value_at(west + column, north + row));
            view_.least = min<double>(view_.least, value);
            view_.greatest = max<double>(view_.greatest, value);
        }
    }
}

} // namespace rikaku
