#include "rikaku/results/export/map_pixels.hpp"

#include "rikaku/results/map_result.hpp"

namespace rikaku {
namespace {

/// Where a map's cells lie along one side of a picture.
struct PixelAxis {
    double first_edge;
    double pixels_per_cell;
    int pixels;

    /// The pixels whose centres a cell covers, or else the one that holds the cell's centre.
    Range pixels_of(int cell) const {
        const auto at = [&](double cells) { return first_edge + cells * pixels_per_cell; };
        Range covered{static_cast<int>(std::lround(at(cell))), static_cast<int>(std::lround(at(cell + 1)))};
        if (covered.size() == 0) {
            covered.first = to_int(floor(at(cell + 0.5)));
            covered.last = covered.first + 1;
        }
        return {max(covered.first, 0), min(covered.last, pixels)};
    }
};

void paint_cell(std::vector<float>& values, int width, Range across, Range down, float cell, bool least_wins) {
    for (int y = down.first; y < down.last; ++y) {
        for (int x = across.first; x < across.last; ++x) {
            float& value = values[std::size_t(y) * width + x];
            value = least_wins ? std::fmin(value, cell) : std::fmax(value, cell);
        }
    }
}

} // namespace

std::vector<float> layer_pixels(const MapLayer& layer, const GridFrame& pixels) {
    const GridFrame& frame = layer.frame;
    const bool least_wins = layer.is_margin();
    std::vector<float> values(pixels.cell_count(), std::numeric_limits<float>::quiet_NaN());
    const LatLon corner = frame.place_of(-0.5, -0.5);
    const PixelAxis across{pixels.column_of(corner.lon_deg) + 0.5, pixels.columns_per_deg / frame.columns_per_deg,
                           pixels.columns};
    const PixelAxis down{pixels.row_of(corner.lat_deg) + 0.5, pixels.rows_per_deg / frame.rows_per_deg, pixels.rows};
    for_each_tile(frame, [&](Range columns, Range rows) {
        const std::vector<float> cells = layer.window(rows, columns);
        for (int i = 0; i < static_cast<int>(cells.size()); ++i) {
            if (!std::isnan(cells[i])) {
                paint_cell(values, pixels.columns, across.pixels_of(columns.first + i % columns.size()),
                           down.pixels_of(rows.first + i / columns.size()), cells[i], least_wins);
            }
        }
    });
    return values;
}

} // namespace rikaku
