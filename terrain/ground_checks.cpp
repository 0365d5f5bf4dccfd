#include "rikaku/terrain/ground_checks.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

namespace rikaku {
namespace {

constexpr float highest_summit_m = 8900;
/// Polders and salt flats lie above this.
constexpr float lowest_plain_m = -10;
/// The deepest quarries are smaller.
constexpr double least_sea_floor_km2 = 2;

/// Boxes around the land and lakes that do lie deeper than `lowest_plain_m`, each with its lowest height.
bool is_known_depression(LatLon place, float height_m) {
    constexpr std::array<std::pair<Bounds, float>, 13> depressions{{
        {{30.4, 35.1, 33.0, 35.8}, -450},     // The Dead Sea and the Jordan
        {{36.4, 44.5, 50.5, 58.5}, -140},     // Around the Caspian Sea
        {{42.2, 88.2, 43.2, 90.2}, -170},     // Turpan
        {{28.5, 24.4, 30.6, 31.2}, -150},     // Qattara, Siwa and Faiyum
        {{13.0, 39.9, 14.7, 41.1}, -140},     // Danakil
        {{11.5, 42.2, 11.8, 42.5}, -170},     // Lake Assal
        {{33.6, 5.8, 34.7, 8.1}, -50},        // The chotts of Algeria and Tunisia
        {{35.8, -117.3, 36.9, -116.5}, -100}, // Death Valley
        {{32.0, -116.4, 33.8, -115.2}, -90},  // The Salton Sea
        {{18.3, -72.0, 18.7, -71.3}, -60},    // Lake Enriquillo
        {{-49.8, -69.0, -49.3, -68.0}, -120}, // Laguna del Carbón
        {{-29.6, 136.5, -27.7, 138.0}, -25},  // Lake Eyre
        {{50.8, 6.2, 51.2, 6.7}, -330},       // The lignite mines of the Rhineland
    }};
    const double lon_deg = unwrap_lon(place.lon_deg, 0);
    return std::ranges::any_of(depressions, [&](const auto& known) {
        return height_m >= known.second && known.first.meets({place.lat_deg, lon_deg, place.lat_deg, lon_deg});
    });
}

/// Some cells of one kind, and the most extreme of them.
struct OddCells {
    std::int64_t count = 0;
    float worst_m = 0;
    CellPlace place;

    void merge(const OddCells& other) {
        count += other.count;
        if (abs(other.worst_m) > abs(worst_m)) {
            worst_m = other.worst_m;
            place = other.place;
        }
    }
};

struct GroundSurvey {
    std::int64_t tiles = 0;
    OddCells deep, high, spikes;
};

class GroundSurveyor {
public:
    explicit GroundSurveyor(const Mosaic<float>& heights)
        : heights_(&heights), cell_m_(float(111'000 / heights.frame().rows_per_deg)) {}

    double cell_km2(LatLon place) const {
        const GridFrame& frame = heights_->frame();
        return square(cell_m_ / 1000.0) * frame.rows_per_deg / frame.columns_per_deg *
               std::cos(place.lat_deg * radians_per_degree);
    }

    void survey(int tile, GroundSurvey& found) const {
        const Mosaic<float>::Cells* const cells = heights_->cells(tile);
        const float uniform = heights_->uniform_value(tile);
        found.tiles += cells != nullptr || has_value(uniform) ? 1 : 0;
        if (cells == nullptr ? !is_out_of_range(uniform) : !needs_closer_look(*cells)) {
            return;
        }
        const CellPlace corner = heights_->corner_of(tile);
        for (int i = 0; i < tile_size * tile_size; ++i) {
            const CellPlace place{corner.column + i % tile_size, corner.row + i / tile_size};
            const float height_m = heights_->in_tile(tile, i);
            if (is_out_of_range(height_m) &&
                !is_known_depression(heights_->frame().place_of(place.column, place.row), height_m)) {
                (height_m < 0 ? found.deep : found.high).merge({1, height_m, place});
            }
            // The second ring finds a block of cells, or one spike that warping has spread.
            if (const float jump_m = cells != nullptr && has_value(height_m)
                                         ? max_abs(stands_out_m(place, 1), stands_out_m(place, 3))
                                         : 0;
                jump_m != 0) {
                found.spikes.merge({1, jump_m, place});
            }
        }
    }

private:
    static bool is_out_of_range(float cell) {
        return has_value(cell) && (cell < lowest_plain_m || cell > highest_summit_m);
    }
    static float max_abs(float a, float b) { return abs(a) > abs(b) ? a : b; }

    /// No real summit or hollow stands out by this much from all the ground at that distance.
    float steepest_m(int cells) const {
        const float distance_m = cell_m_ * float(cells);
        return max(clamp(2 * distance_m, 100.0F * float(cells), 800.0F * sqrt(float(cells))), distance_m / 2);
    }

    /// It has no branches, so that the compiler vectorises it. Nearly all tiles end here.
    bool needs_closer_look(const Mosaic<float>::Cells& cells) const {
        const float step_m = steepest_m(1);
        int odd = 0;
        for (const float cell : cells) {
            odd += (int(cell > void_cell) & int(cell < lowest_plain_m)) | int(cell > highest_summit_m);
        }
        for (std::size_t i = tile_size; i < cells.size(); ++i) {
            const float change_m = abs(cells[i] - cells[i - tile_size]);
            odd += int(change_m > step_m) & int(change_m < 1e6F);
        }
        return odd > 0;
    }

    /// By how much a cell is above or below all eight cells at that distance. It is 0 unless that is too much.
    float stands_out_m(CellPlace place, int cells) const {
        const float own_m = heights_->at(place.column, place.row);
        float least_m = std::numeric_limits<float>::infinity();
        float greatest_m = -least_m;
        for (int i = 0; i < 9; ++i) {
            const int column = place.column + (i % 3 - 1) * cells;
            const int row = place.row + (i / 3 - 1) * cells;
            if (i == 4) {
                continue;
            }
            if (!heights_->contains(column, row) || !has_value(heights_->at(column, row))) {
                return 0;
            }
            least_m = min(least_m, heights_->at(column, row));
            greatest_m = max(greatest_m, heights_->at(column, row));
        }
        const float beyond_m = own_m - clamp(own_m, least_m, greatest_m);
        return abs(beyond_m) > steepest_m(cells) ? beyond_m : 0;
    }

    const Mosaic<float>* heights_;
    float cell_m_;
};

} // namespace

std::vector<Finding> ground_warnings(const RasterSet& rasters, const Mosaic<float>& heights) {
    const GroundSurveyor surveyor(heights);
    std::vector<GroundSurvey> by_row(heights.tiles_down());
    tbb::parallel_for(0, heights.tiles_down(), [&](int row) {
        for (int column = 0; column < heights.tiles_across(); ++column) {
            surveyor.survey(row * heights.tiles_across() + column, by_row[row]);
        }
    });
    GroundSurvey all;
    for (const GroundSurvey& row : by_row) {
        all.tiles += row.tiles;
        all.deep.merge(row.deep);
        all.high.merge(row.high);
        all.spikes.merge(row.spikes);
    }

    std::vector<Finding> warnings;
    const auto place_of = [&](const OddCells& odd) {
        return heights.frame().place_of(odd.place.column, odd.place.row);
    };
    const auto warn = [&](const OddCells& odd, std::string_view key, const auto&... figures) {
        const LatLon place = place_of(odd);
        warnings.push_back(
            finding(key, figures..., fmt::format("{:.5f}, {:.5f}", place.lat_deg, unwrap_lon(place.lon_deg, 0)))
                .at({rasters.file_at(place)}));
    };
    const double deep_km2 = double(all.deep.count) * surveyor.cell_km2(place_of(all.deep));
    if (deep_km2 > least_sea_floor_km2 || all.deep.count > all.tiles * tile_size * tile_size / 100) {
        warn(all.deep, "raster_heights.deep", deep_km2, all.deep.worst_m);
    }
    if (all.high.count > 0) {
        warn(all.high, "raster_heights.high", all.high.worst_m);
    }
    if (all.spikes.count > 0) {
        warn(all.spikes, "raster_heights.spikes", all.spikes.count, abs(all.spikes.worst_m),
             words(all.spikes.worst_m > 0 ? "part.above" : "part.below"));
    }
    return warnings;
}

} // namespace rikaku
