#include "rikaku/terrain/cover.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <tbb/parallel_for.h>

#include <atomic>

namespace rikaku {
namespace {

constexpr Quantity cover_height{"ground cover", 0, 1000, Resampling::bilinear,
                                "it must hold heights above the ground in metres, so give heights above sea level as "
                                "terrain.surface, or class codes with terrain.clutter_classes"};
constexpr Quantity cover_class{"class code", 0, 65535, Resampling::nearest, "it must hold whole numbers"};
constexpr Quantity surface_height{"surface height", -1000, 20000, Resampling::bilinear,
                                  "declare the no-data value with gdal_edit.py -a_nodata"};

/// Counts over a sample of the cells that have a value, which show what a raster really holds.
struct CoverSurvey {
    /// Forests and towns are hardly ever this high over a fifth of the land.
    static constexpr float tall_m = 40;
    /// Only higher ground tells heights above the sea from heights above the ground.
    static constexpr float telling_ground_m = 10;

    std::int64_t cells = 0, tall = 0, tall_and_whole = 0;
    std::int64_t telling = 0, on_ground = 0, under_ground = 0;
    float least_m = std::numeric_limits<float>::max();
    float greatest_m = 0;

    CoverSurvey(const Mosaic<float>& values, const Mosaic<int>& ground) {
        constexpr int stride = 37; // It shares no factor with a tile's side, so the sample has all rows and columns.
        for (int tile = 0; tile < values.tile_count(); ++tile) {
            for (int i = 0;
                 i < tile_size * tile_size && (values.cells(tile) != nullptr || has_value(values.uniform_value(tile)));
                 i += stride) {
                add(values.in_tile(tile, i), cell::height_m(ground.in_tile(tile, i)));
            }
        }
    }

    void add(float value, float ground_m) {
        if (!has_value(value) || (value == 0 && ground_m == 0)) {
            return;
        }
        ++cells;
        tall += value >= tall_m ? 1 : 0;
        tall_and_whole += value >= tall_m && value == floor(value) ? 1 : 0;
        if (ground_m < telling_ground_m) {
            return;
        }
        ++telling;
        under_ground += value < ground_m / 2 ? 1 : 0;
        if (value > ground_m - 3 && value < ground_m + 60) {
            ++on_ground;
            least_m = min(least_m, value);
            greatest_m = max(greatest_m, value);
        }
    }

    /// What heights above the ground seem to be instead. Empty if they look right.
    std::string_view doubt_about_cover() const {
        const bool is_tall = 5 * tall > cells;
        if (10 * on_ground > 8 * telling && (is_tall || greatest_m - least_m > 15)) {
            return "clutter_kind.surface";
        }
        if (is_tall && 2 * tall_and_whole > tall) {
            return "clutter_kind.codes";
        }
        return is_tall ? "clutter_kind.tall" : "";
    }
};

/// Packs `cover_m(value, ground's height)` for each cell that has a value.
template <class Cover>
Mosaic<int> packed_cover(const Mosaic<float>& values, const Mosaic<int>& ground, const Cover& cover_m) {
    Mosaic<int> packed(values.frame(), 0);
    tbb::parallel_for(0, values.tile_count(), [&](int tile) {
        if (values.cells(tile) == nullptr && !has_value(values.uniform_value(tile))) {
            return;
        }
        Mosaic<int>::Cells& cells = packed.edit(tile);
        for (int i = 0; i < tile_size * tile_size; ++i) {
            const float value = values.in_tile(tile, i);
            cells[i] = cell::pack(has_value(value) ? cover_m(value, cell::height_m(ground.in_tile(tile, i))) : 0, 0);
        }
        packed.compact(tile);
    });
    return packed;
}

Mosaic<int> cover_of_classes(const TerrainSources& sources, const Mosaic<float>& codes, const Mosaic<int>& ground,
                             std::vector<Finding>& warnings) {
    constexpr std::size_t most_named = 20;
    std::vector<float> height_of(std::size_t(cover_class.greatest) + 1, void_cell);
    height_of[0] = 0; // Most products use 0 for no data.
    for (const auto& [code, height_m] : sources.clutter_classes) {
        height_of.at(code) = float(height_m);
    }
    std::vector<std::atomic<bool>> is_unknown(height_of.size());
    Mosaic<int> packed = packed_cover(codes, ground, [&](float value, float /*ground_m*/) {
        const auto code = static_cast<std::size_t>(value);
        if (!has_value(height_of[code]) && !is_unknown[code]) {
            is_unknown[code] = true;
        }
        return max(height_of[code], 0.0F);
    });
    std::vector<std::size_t> unknown;
    for (std::size_t code = 0; code < is_unknown.size() && unknown.size() < most_named; ++code) {
        if (is_unknown[code]) {
            unknown.push_back(code);
        }
    }
    if (!unknown.empty()) {
        warnings.push_back(finding("clutter_kind.unknown_codes", fmt::format("{}", fmt::join(unknown, ", ")))
                               .at({sources.clutter.files().front().string()}));
    }
    return packed;
}

} // namespace

Mosaic<int> pack_cover(const TerrainSources& sources, const Mosaic<int>& ground,
                       const std::vector<std::uint8_t>& crossed, std::vector<Finding>& warnings) {
    const RasterSet& rasters = sources.clutter;
    const std::string file = rasters.files().front().string();
    if (!sources.clutter_classes.empty()) {
        return cover_of_classes(sources, rasters.read(ground.frame(), crossed, cover_class), ground, warnings);
    }
    const Mosaic<float> values =
        rasters.read(ground.frame(), crossed, sources.clutter_is_surface ? surface_height : cover_height);
    const CoverSurvey survey(values, ground);
    if (sources.clutter_is_surface) {
        if (2 * survey.under_ground > survey.telling) {
            warnings.push_back(finding("clutter_kind.under_ground").at({file}));
        }
        return packed_cover(values, ground, [](float top_m, float ground_m) { return max(top_m - ground_m, 0.0F); });
    }
    if (const std::string_view doubt = survey.doubt_about_cover(); !doubt.empty()) {
        warnings.push_back(finding(doubt).at({file}));
    }
    return packed_cover(values, ground, [](float cover_m, float /*ground_m*/) { return cover_m; });
}

} // namespace rikaku
