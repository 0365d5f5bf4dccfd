#include "rikaku/results/export/backdrop.hpp"

#include "rikaku/kernels/grid/field_view.hpp"
#include "rikaku/results/export/stored_stations.hpp"

#include <algorithm>

namespace rikaku {
namespace {

constexpr Colour coast_colour = Colour::of(0x5F7480);

/// A study reads no terrain far from its stations. Such a region is drawn as sea if nearly all its shore is sea.
void extend_sea(const GridFrame& frame, std::vector<float>& sea) {
    constexpr double least_sea_share = 0.9;
    std::vector<bool> is_seen(sea.size());
    std::vector<int> region;
    for (int start = 0; start < std::ssize(sea); ++start) {
        if (is_seen[start] || !std::isnan(sea[start])) {
            continue;
        }
        region.assign(1, start);
        is_seen[start] = true;
        double shore = 0;
        double sea_shore = 0;
        for (std::size_t next = 0; next < region.size(); ++next) {
            const int column = region[next] % frame.columns;
            const int row = region[next] / frame.columns;
            for (const auto& [east, south] : {std::pair(1, 0), {-1, 0}, {0, 1}, {0, -1}}) {
                const int cell =
                    clamp(row + south, 0, frame.rows - 1) * frame.columns + clamp(column + east, 0, frame.columns - 1);
                if (!std::isnan(sea[cell])) {
                    ++shore;
                    sea_shore += sea[cell];
                } else if (!is_seen[cell]) {
                    is_seen[cell] = true;
                    region.push_back(cell);
                }
            }
        }
        if (sea_shore > least_sea_share * shore) {
            std::ranges::for_each(region, [&](int cell) { sea[cell] = 1; });
        }
    }
}

Colour mixed(Colour from, Colour to, double share) {
    return {blend(from.red, to.red, share), blend(from.green, to.green, share), blend(from.blue, to.blue, share)};
}

/// `wet` is the share of sea at the pixel, and NaN where the ground is not known.
Colour unlit_colour(float value, double wet, const Legend& legend) {
    if (std::isnan(value)) {
        const Colour ground = wet > 0.5 ? sea_colour : bare_land_colour;
        return std::isnan(wet) ? paper : ground;
    }
    // The sea shows through a little.
    const Colour own = legend.colour_of(value);
    const double tint = wet > 0.5 ? 0.85 : 1;
    return {own.red * tint, own.green * blend(tint, 1.0, 0.3), own.blue * blend(tint, 1.0, 0.5)};
}

} // namespace

Bounds pictured_bounds(const MapLayer& layer) {
    if (layer.map != "overview") {
        return bounds_of(layer.frame);
    }
    // In an older result, the relief covers only the receivers, so the transmitters are added here.
    Bounds box = bounds_of(layer.result->frame(layer.group() + "/relief"));
    const double centre_lon_deg = box.centre().lon_deg;
    for (const LatLon place : StoredStations(*layer.result).transmitters) {
        box.include({place.lat_deg, unwrap_lon(place.lon_deg, centre_lon_deg)});
    }
    return box;
}

std::vector<Colour> shaded_pixels(const MapLayer& layer, const GridFrame& pixels, const std::vector<float>& values,
                                  const Legend& legend) {
    const std::string group = layer.group() + "/relief";
    const GridFrame frame = layer.result->frame(group);
    const Bounds known = bounds_of(frame);
    const std::vector<float> ground_m = layer.result->window(group + "/ground_m", {0, frame.rows}, {0, frame.columns});
    std::vector<float> sea = layer.result->window(group + "/sea", {0, frame.rows}, {0, frame.columns});
    extend_sea(frame, sea);
    const FieldView ground{frame, span_of(ground_m)};
    const FieldView water{frame, span_of(sea)};
    const double pixel_m = 1000 * pixels.cell_size_at(pixels.first_centre.lat_deg).height_km;
    // Coarse pixels flatten slopes, so those are exaggerated in return.
    const double exaggeration = max(1.0, sqrt(pixel_m / 60));
    // A slope is taken over more than one cell of the relief, or the cells would show as facets.
    const double reach = max(0.7, 2 * pixels.rows_per_deg / frame.rows_per_deg - 2);

    std::vector<Colour> colours;
    colours.reserve(values.size());
    for (int y = 0; y < pixels.rows; ++y) {
        for (int x = 0; x < pixels.columns; ++x) {
            const auto wet_at = [&](double east, double south) {
                return water.at(pixels.place_of(x + east, y + south));
            };
            const double wet = known.holds(pixels.place_of(x, y)) ? wet_at(0, 0) : std::nan("");
            const double rise_m =
                ground.at(pixels.place_of(x + reach, y + reach)) - ground.at(pixels.place_of(x - reach, y - reach));
            // Level ground keeps the legend's colours.
            const double facing =
                std::isnan(rise_m + wet) || wet > 0.5 ? 0 : std::tanh(exaggeration * 0.7 * rise_m / (reach * pixel_m));
            const Colour colour =
                mixed(unlit_colour(values[colours.size()], wet, legend), facing < 0 ? ink : paper, abs(facing) * 0.33);
            const bool is_coast =
                wet > 0.5 && min(min(wet_at(1, 0), wet_at(-1, 0)), min(wet_at(0, 1), wet_at(0, -1))) <= 0.5;
            colours.push_back(is_coast ? mixed(colour, coast_colour, 0.8) : colour);
        }
    }
    return colours;
}

} // namespace rikaku
