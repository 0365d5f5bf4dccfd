#include "rikaku/terrain/terrain.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/terrain/cover.hpp"
#include "rikaku/terrain/gaps.hpp"
#include "rikaku/terrain/ground_checks.hpp"
#include "rikaku/terrain/sea.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <tbb/parallel_for.h>
#include <tbb/parallel_invoke.h>

namespace rikaku {
namespace {

constexpr Quantity ground_height{"height", -1000, 20000, Resampling::bilinear,
                                 "set the sea floor to 0 m, or declare the no-data value with gdal_edit.py -a_nodata"};
constexpr Quantity zone_code{"zone", 0, 3, Resampling::nearest, "the codes are 1 coastal land, 2 inland and 3 sea"};

using Kinds = Mosaic<std::uint8_t>;
using TileMarks = std::vector<std::uint8_t>;

/// Keeps the rasters that reach the study; it is a fault if there were some and none does.
RasterSet reaching(const RasterSet& rasters, const Bounds& bounds, std::string_view setting) {
    RasterSet kept = rasters.within(bounds);
    if (kept.empty() && !rasters.empty()) {
        throw InputError(fmt::format("{}: this raster of terrain.{} lies wholly outside the study's area",
                                     rasters.files().front().string(), setting));
    }
    return kept;
}

GridFrame lattice_of(const TerrainSources& sources) {
    for (const RasterSet* rasters : {&sources.ground, &sources.clutter, &sources.zones}) {
        if (!rasters->empty()) {
            return rasters->finest_lattice();
        }
    }
    return {{0, 0}, 10, 10, 1, 1};
}

/// Sets the sea to 0 m and marks it, one row of tiles at a time so that open water never takes memory.
void flood(const RowRuns& sea, Mosaic<float>& heights, Kinds& kinds) {
    tbb::parallel_for(0, heights.tiles_down(), [&](int tile_row) {
        for (int row = tile_row * tile_size; row < (tile_row + 1) * tile_size; ++row) {
            for (const Range run : sea[row]) {
                heights.fill(row, run, 0);
                kinds.fill(row, run, cell::sea);
            }
        }
        for (int tile = tile_row * heights.tiles_across(); tile < (tile_row + 1) * heights.tiles_across(); ++tile) {
            heights.compact(tile);
            kinds.compact(tile);
        }
    });
}

std::vector<CellPlace> voids_of(const Mosaic<float>& heights) {
    std::vector<CellPlace> voids;
    for (int tile = 0; tile < heights.tile_count(); ++tile) {
        const Mosaic<float>::Cells* cells = heights.cells(tile);
        if (cells == nullptr ? heights.uniform_value(tile) != void_cell : std::ranges::count(*cells, void_cell) == 0) {
            continue;
        }
        const CellPlace corner = heights.corner_of(tile);
        for (int i = 0; i < tile_size * tile_size; ++i) {
            if (cells == nullptr || (*cells)[i] == void_cell) {
                voids.push_back({corner.column + i % tile_size, corner.row + i / tile_size});
            }
        }
    }
    return voids;
}

/// Gives the cells just outside the rasters.
std::vector<CellPlace> mend_gaps(Mosaic<float>& heights, Kinds& kinds) {
    const std::vector<CellPlace> voids = voids_of(heights);
    fill_voids(heights, voids);
    for (const CellPlace place : voids) {
        kinds.set(place.column, place.row, cell::filled);
    }
    std::vector<CellPlace> edge = extend_edges(heights);
    for (const CellPlace place : edge) {
        kinds.set(place.column, place.row, cell::uncovered);
    }
    return edge;
}

/// Gives each cell its zone and packs it.
struct Packer {
    const Mosaic<float>& heights;
    const Kinds& kinds;
    const Mosaic<float>& codes;
    const std::optional<CoastalStrip>& strip;
    std::optional<int> one_zone;

    /// It has no branches, so that the compiler vectorises it. A code of 1, 2 or 3 from a raster of zones comes first.
    static int pack(float value, int kind, float code, int is_near_sea, int one_zone) {
        const float height_m = has_value(value) ? value : 0;
        kind |= has_value(value) ? 0 : cell::uncovered;
        int zone = (int(height_m < coast_height_m) & is_near_sea) != 0 ? 0 : cell::inland;
        zone = (kind & (cell::sea | cell::uncovered)) != 0 ? cell::sea : zone;
        zone = one_zone >= 0 ? one_zone : zone;
        zone = code > 0.5F ? 0 : zone;
        zone = code >= 1.5F ? cell::inland : zone;
        zone = code >= 2.5F ? cell::sea : zone;
        return cell::pack(height_m, (kind & cell::gap_bits) | zone);
    }

    void pack_tile(int tile, Mosaic<int>& packed) const {
        const int only_zone = one_zone.value_or(-1);
        if (heights.cells(tile) == nullptr && kinds.cells(tile) == nullptr && codes.cells(tile) == nullptr) {
            const int value =
                pack(heights.uniform_value(tile), kinds.uniform_value(tile), codes.uniform_value(tile), 0, only_zone);
            if (!strip || (value & cell::sea) != 0) {
                packed.set_uniform(tile, value);
                return;
            }
        }
        // NOLINTBEGIN(cppcoreguidelines-pro-type-member-init): `cells_or` fills them if they are needed.
        Mosaic<float>::Cells spare_heights;
        Mosaic<float>::Cells spare_codes;
        Kinds::Cells spare_kinds;
        // NOLINTEND(cppcoreguidelines-pro-type-member-init)
        const Mosaic<float>::Cells& values = heights.cells_or(tile, spare_heights);
        const Mosaic<float>::Cells& zone_codes = codes.cells_or(tile, spare_codes);
        const Kinds::Cells& own_kinds = kinds.cells_or(tile, spare_kinds);
        Kinds::Cells is_near_sea{};
        if (strip) {
            strip->mark_tile(heights.corner_of(tile), is_near_sea);
        }
        Mosaic<int>::Cells& cells = packed.edit(tile);
        for (std::size_t i = 0; i < cells.size(); ++i) {
            cells[i] = pack(values[i], own_kinds[i], zone_codes[i], is_near_sea[i], only_zone);
        }
        packed.compact(tile);
    }
};

Mosaic<int> pack_ground(const TerrainSources& sources, const StudyArea& area, const TileMarks& crossed,
                        Terrain& terrain) {
    const GridFrame& frame = terrain.frame;
    Mosaic<float> heights(frame, 0);
    Kinds kinds(frame, 0);
    std::optional<CoastalStrip> strip;
    const TileMarks read = area.tiles_within(frame, coast_reach_km);
    const TileMarks pictured = area.pictured_tiles(frame);
    if (!sources.ground.empty()) {
        heights = sources.ground.read(frame, read, ground_height, sources.ground_ahead.get());
        if (sources.ground_ahead) {
            sources.ground_ahead->clear();
        }
        Sea sea;
        tbb::parallel_invoke([&] { sea = find_sea(heights); },
                             [&] { terrain.warnings = ground_warnings(sources.ground, heights); });
        if (sea.doubtful) {
            terrain.warnings.push_back(finding("void_taken_for_sea", sea.doubtful->lat_deg,
                                               unwrap_lon(sea.doubtful->lon_deg, 0), coast_height_m));
        }
        std::vector<CellPlace> edge;
        tbb::parallel_invoke(
            [&] {
                flood(sea.cells, heights, kinds);
                edge = mend_gaps(heights, kinds);
            },
            [&] {
                if (!sources.one_zone) {
                    strip.emplace(frame, sea.cells);
                }
            });
        if (const std::optional<Finding> warning = absent_land_warning(sources.ground, heights, edge, area.bounds())) {
            terrain.warnings.push_back(*warning);
        }
    }
    const Mosaic<float> codes = sources.zones.read(frame, crossed, zone_code);
    const Packer packer{heights, kinds, codes, strip, sources.one_zone};
    Mosaic<int> packed(frame, cell::pack(0, cell::uncovered | sources.one_zone.value_or(cell::sea)));
    tbb::parallel_for(0, packed.tile_count(), [&](int tile) {
        if (crossed[tile] != 0 || (read[tile] != 0 && pictured[tile] != 0)) {
            packer.pack_tile(tile, packed);
        }
        heights.set_uniform(tile, 0);
    });
    return packed;
}

GridFrame frame_of(const TerrainSources& sources, const StudyArea& area) {
    const TerrainSources near{
        reaching(sources.ground, area.bounds(), "path"),
        reaching(sources.clutter, area.bounds(), sources.clutter_is_surface ? "surface" : "clutter"),
        reaching(sources.zones, area.bounds(), "zones"), sources.one_zone};
    // Whether ground is sea or coast depends on what lies around it, so more is read than is kept.
    return frame_around(lattice_of(near), area.bounds().widened(coast_reach_km));
}

} // namespace

void read_ground_ahead(const RasterSet& ground, const std::atomic<bool>& stop, ReadAhead& ahead) {
    ahead.read(ground, ground_height, stop);
}

TerrainRecipe recipe_of(const TerrainSources& sources, const StudyArea& area) {
    constexpr int way_of_preparing = 5; // Raise it with any change to what is prepared, or to terrain_file.cpp.
    const GridFrame frame = frame_of(sources, area);
    const Bounds& box = area.bounds();
    TerrainRecipe recipe{fmt::format("{} {} {} {} {} {} {} {} {} {} {} {}", way_of_preparing,
                                     sources.one_zone.value_or(-1), frame.first_centre.lat_deg,
                                     frame.first_centre.lon_deg, frame.columns_per_deg, frame.rows_per_deg,
                                     frame.columns, frame.rows, box.south, box.west, box.north, box.east)};
    recipe.settings += fmt::format(" {} {} {}\n", sources.step_m, sources.clutter_is_surface, sources.clutter_classes);
    for (const double margin_km : {0.0, coast_reach_km}) {
        const TileMarks marks = area.tiles_within(frame, margin_km);
        recipe.settings.append(marks.begin(), marks.end());
    }
    for (const RasterSet* set : {&sources.ground, &sources.clutter, &sources.zones}) {
        for (const Raster& raster : set->rasters()) {
            recipe.settings += fmt::format("{} {}\n", raster.file().string(), raster.metres_per_unit());
            recipe.files.insert(recipe.files.end(), raster.sources().begin(), raster.sources().end());
        }
        recipe.settings += '\n';
    }
    return recipe;
}

Terrain load_terrain(const TerrainSources& sources, const StudyArea& area) {
    Terrain terrain;
    terrain.frame = frame_of(sources, area);
    const TileMarks crossed = area.tiles_within(terrain.frame, 0);
    const Mosaic<int> ground = pack_ground(sources, area, crossed, terrain);
    terrain.ground = TileGrid(ground);
    terrain.floor = floor_under(terrain.frame, terrain.ground.view(), sources.step_m);
    if (!sources.clutter.empty()) {
        terrain.clutter = TileGrid(pack_cover(sources, ground, crossed, terrain.warnings));
    }
    return terrain;
}

} // namespace rikaku
