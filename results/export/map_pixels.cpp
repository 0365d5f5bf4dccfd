#include "rikaku/results/export/map_pixels.hpp"

#include "rikaku/kernels/grid/field_view.hpp"
#include "rikaku/results/map_result.hpp"

namespace rikaku {
namespace {

/// The pixels whose centres a cell covers, or else the one that holds the cell's centre.
Range pixels_of(int cell, int cells, int pixels) {
    const double scale = double(pixels) / cells;
    const Range covered{static_cast<int>(std::lround(cell * scale)), static_cast<int>(std::lround((cell + 1) * scale))};
    const int holder = to_int((cell + 0.5) * scale);
    return covered.size() > 0 ? covered : Range{holder, holder + 1};
}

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
    for_each_tile(frame, [&](Range columns, Range rows) {
        const std::vector<float> cells = layer.window(rows, columns);
        for (int i = 0; i < static_cast<int>(cells.size()); ++i) {
            if (!std::isnan(cells[i])) {
                paint_cell(values, pixels.columns,
                           pixels_of(columns.first + i % columns.size(), frame.columns, pixels.columns),
                           pixels_of(rows.first + i / columns.size(), frame.rows, pixels.rows), cells[i], least_wins);
            }
        }
    });
    return values;
}

std::vector<Colour> shaded_pixels(const MapLayer& layer, const GridFrame& pixels, const std::vector<float>& values,
                                  const Legend& legend) {
    const std::string group = layer.group() + "/relief";
    const GridFrame frame = layer.result->frame(group);
    const std::vector<float> ground_m = layer.result->window(group + "/ground_m", {0, frame.rows}, {0, frame.columns});
    const std::vector<float> sea = layer.result->window(group + "/sea", {0, frame.rows}, {0, frame.columns});
    const FieldView ground{frame, span_of(ground_m)};
    const FieldView water{frame, span_of(sea)};
    const double pixel_m = 1000 * pixels.cell_size_at(pixels.first_centre.lat_deg).height_km;
    // Coarse pixels flatten slopes, so those are exaggerated in return.
    const double exaggeration = max(1.0, sqrt(pixel_m / 60));

    std::vector<Colour> colours;
    colours.reserve(values.size());
    for (int y = 0; y < pixels.rows; ++y) {
        for (int x = 0; x < pixels.columns; ++x) {
            const double rise_m =
                ground.at(pixels.place_of(x + 0.7, y + 0.7)) - ground.at(pixels.place_of(x - 0.7, y - 0.7));
            // Level ground keeps the legend's colours.
            const double facing = std::isnan(rise_m) ? 0 : std::tanh(exaggeration * rise_m / pixel_m);
            const double light = 1 + facing * (facing < 0 ? 0.3 : 0.07);
            const double wet = water.at(pixels.place_of(x, y));
            const float value = values[colours.size()];
            Colour colour = wet > 0.5 ? sea_colour : bare_land_colour;
            if (!std::isnan(value)) {
                // The sea shows through a little, to keep the coast in view.
                const Colour own = legend.colour_of(value);
                const double tint = wet > 0.5 ? 0.85 : 1;
                colour = {own.red * tint, own.green * blend(tint, 1.0, 0.3), own.blue * blend(tint, 1.0, 0.5)};
            } else if (std::isnan(wet)) {
                colour = paper;
            }
            colours.push_back({colour.red * light, colour.green * light, colour.blue * light});
        }
    }
    return colours;
}

} // namespace rikaku
