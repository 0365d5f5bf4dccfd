#include "rikaku/terrain/floor.hpp"

#include "rikaku/kernels/base/huge_pages.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>
#include <vector>

namespace rikaku {
namespace {

using FloorCode = std::int16_t;

/// Smaller cells would bound paths only a little better, and would not stay in the processor's cache.
constexpr double greatest_floor_cell_km = 1;
constexpr std::size_t most_floor_cells = std::size_t{1} << 25U;
/// Room for the difference between a geodesic and the parabola along which the floor is read.
constexpr double track_error_km = 0.06;

/// Whole metres above `FloorView::lowest_m`, rounded down. It is 0 in a gap. No ground is above 20,000 m.
FloorCode floor_code_of(int packed) {
    const int code = to_int(cell::height_m(packed) - float(FloorView::lowest_m));
    return FloorCode(code & -int((packed & cell::gap_bits) == 0));
}

/// The code of the ceiling over a cell with that code of the floor.
FloorCode ceiling_code_of(FloorCode floor) {
    return FloorCode((FloorView::highest_m - FloorView::lowest_m - 1 - floor) & -int(floor != 0));
}

/// Fills in the floor, one tile of the terrain at a time.
struct FloorLayer {
    GridFrame frame;
    TileView ground;
    int side; ///< Of a floor cell, in cells of the terrain. So are the two rims.
    int rim_across;
    int rim_down;
    FloorCode* floor;
    FloorCode* ceiling;

    int block_at(int column, int row) const {
        return ground.block_of_tile[(clamp(row, 0, frame.rows - 1) >> tile_shift) * (frame.columns >> tile_shift) +
                                    (clamp(column, 0, frame.columns - 1) >> tile_shift)];
    }

    /// Tiles share a block only if it holds one value throughout.
    bool is_level_around(int west, int north) const {
        bool is_level = frame.columns > tile_size;
        for (int k = 0; k < 9; ++k) {
            is_level = is_level && block_at(west + (k % 3 - 1) * tile_size, north + (k / 3 - 1) * tile_size) ==
                                       block_at(west, north);
        }
        return is_level;
    }

    /// One row of a tile, with the rim on both sides and one more cell for the interpolation.
    void read_row(int west, int any_row, FloorCode* line) const {
        const int row = clamp(any_row, 0, frame.rows - 1);
        const auto cells_at = [&](int column) {
            return &ground.cells[block_at(column, row) + (row % tile_size) * block_stride + column % tile_size];
        };
        std::transform(cells_at(west), cells_at(west) + block_stride, line + rim_across,
                       [](int packed) { return floor_code_of(packed); });
        for (int k = 1; k <= rim_across; ++k) {
            line[rim_across - k] = floor_code_of(*cells_at(max(0, west - k)));
            line[rim_across + tile_size + k] = floor_code_of(*cells_at(min(frame.columns - 1, west + tile_size + k)));
        }
    }

    /// Gives each cell of a tile the least code in its part of the patch. It spoils the patch.
    void take_least(FloorCode* patch, std::ptrdiff_t width, FloorCode* corner) const {
        const int count = tile_size / side;
        const auto lesser = [](FloorCode a, FloorCode b) { return min(a, b); };
        std::array<FloorCode, block_stride> along{};
        for (std::ptrdiff_t row = 0; row < count; ++row) {
            // Later rows no longer need this row of the patch.
            FloorCode* const least = patch + width * row * side;
            for (int k = 1; k <= side + 2 * rim_down; ++k) {
                std::transform(least, least + width, least + k * width, least, lesser);
            }
            std::copy_n(least, tile_size, along.begin());
            for (int k = 1; k <= side + 2 * rim_across; ++k) {
                std::transform(along.begin(), along.begin() + tile_size, least + k, along.begin(), lesser);
            }
            for (std::size_t column = 0; std::cmp_less(column, count); ++column) {
                corner[row * (frame.columns / side) + std::ptrdiff_t(column)] = along[column * side];
            }
        }
    }

    void lay_tile(int west, int north, std::vector<FloorCode>& patches) const {
        const std::ptrdiff_t stride = frame.columns / side;
        const std::ptrdiff_t corner = north / side * stride + west / side;
        if (is_level_around(west, north)) {
            const FloorCode code = floor_code_of(ground.cells[block_at(west, north)]);
            for (int row = 0; code != 0 && row < tile_size / side; ++row) {
                std::fill_n(floor + corner + row * stride, tile_size / side, code);
                std::fill_n(ceiling + corner + row * stride, tile_size / side, ceiling_code_of(code));
            }
            return;
        }
        // Rows are padded, so that the last cells of a row may be read past.
        const std::ptrdiff_t width = std::ptrdiff_t{(block_stride + 2 * rim_across + side + 7) / 8} * 8;
        const std::ptrdiff_t size = width * (block_stride + 2 * rim_down);
        patches.resize(2 * size);
        FloorCode* const patch = patches.data();
        for (int row = 0; row < block_stride + 2 * rim_down; ++row) {
            read_row(west, north + row - rim_down, patch + row * width);
        }
        std::transform(patch, patch + size, patch + size, [](FloorCode code) { return ceiling_code_of(code); });
        take_least(patch, width, floor + corner);
        take_least(patch + size, width, ceiling + corner);
    }
};

} // namespace

Floor floor_under(const GridFrame& frame, const TileView& ground, double step_m) {
    const double farthest_lat_deg = max(abs(frame.first_centre.lat_deg), abs(frame.place_of(0, frame.rows).lat_deg));
    const double width_km = frame.cell_size_at(min(farthest_lat_deg, 90.0)).width_km;
    const double height_km = frame.cell_size_at(0).height_km;
    // A profile has a point within half a step of any place on its path.
    const double wanted_km = step_m / 2000 + track_error_km;
    if (wanted_km > min(width_km, height_km) * (tile_size - 1)) {
        return {};
    }
    int side = 1;
    while (side < tile_size / 2 &&
           (2 * side * height_km <= greatest_floor_cell_km || frame.cell_count() / square(side) > most_floor_cells)) {
        side *= 2;
    }
    const auto words = static_cast<std::uint32_t>(frame.cell_count() / square(side));
    const std::shared_ptr<int> pairs = huge_array<int>(words);
    const FloorLayer layer{frame,
                           ground,
                           side,
                           to_int(std::ceil(wanted_km / width_km)),
                           to_int(std::ceil(wanted_km / height_km)),
                           reinterpret_cast<FloorCode*>(pairs.get()),
                           reinterpret_cast<FloorCode*>(pairs.get() + words / 2)};
    tbb::parallel_for(0, frame.rows, tile_size, [&](int north) {
        std::vector<FloorCode> patch;
        for (int west = 0; west < frame.columns; west += tile_size) {
            layer.lay_tile(west, north, patch);
        }
    });
    return {{{frame.first_centre, frame.columns_per_deg / side, frame.rows_per_deg / side, frame.columns / side,
              frame.rows / side},
             {pairs.get(), words},
             float(min(layer.rim_across * width_km, layer.rim_down * height_km))},
            pairs};
}

} // namespace rikaku
