#pragma once

#include "rikaku/kernels/grid/terrain_view.hpp"

#include <algorithm>
#include <array>
#include <memory>
#include <vector>

namespace rikaku {

// What a cell holds in place of a value.
inline constexpr float void_cell = -1e30F;    ///< A raster covers it, but has no data there.
inline constexpr float outside_cell = -2e30F; ///< No raster covers it, or it was not read.

inline bool has_value(float cell) { return cell > void_cell; }

struct CellPlace {
    int column = 0;
    int row = 0;
};

/// A grid under construction, in which a tile of one value throughout takes no memory.
template <class T>
class Mosaic {
public:
    using Cells = std::array<T, std::size_t{tile_size} * tile_size>;

    Mosaic(const GridFrame& frame, T value)
        : frame_(frame), uniform_(std::size_t(tiles_across()) * tiles_down(), value), cells_(uniform_.size()) {}

    const GridFrame& frame() const { return frame_; }
    int tiles_across() const { return frame_.columns >> tile_shift; }
    int tiles_down() const { return frame_.rows >> tile_shift; }
    int tile_count() const { return static_cast<int>(uniform_.size()); }
    int tile_of(int column, int row) const { return (row >> tile_shift) * tiles_across() + (column >> tile_shift); }
    CellPlace corner_of(int tile) const {
        return {tile % tiles_across() * tile_size, tile / tiles_across() * tile_size};
    }
    bool contains(int column, int row) const {
        return column >= 0 && row >= 0 && column < frame_.columns && row < frame_.rows;
    }

    /// The tile's cells row by row, or null if they all hold `uniform_value(tile)`.
    const Cells* cells(int tile) const { return cells_[tile].get(); }
    T uniform_value(int tile) const { return uniform_[tile]; }

    T in_tile(int tile, int place) const { return cells_[tile] ? (*cells_[tile])[place] : uniform_[tile]; }
    T at(int column, int row) const { return in_tile(tile_of(column, row), place_in_tile(column, row)); }

    /// Different tiles may be changed from different threads.
    void set_uniform(int tile, T value) {
        cells_[tile].reset();
        uniform_[tile] = value;
    }

    void swap_tile(int tile, Mosaic& other, int other_tile) {
        std::swap(cells_[tile], other.cells_[other_tile]);
        std::swap(uniform_[tile], other.uniform_[other_tile]);
    }
    /// The tile's cells. If they all hold one value, `spare` is filled with that.
    const Cells& cells_or(int tile, Cells& spare) const {
        if (!cells_[tile]) {
            spare.fill(uniform_[tile]);
        }
        return cells_[tile] ? *cells_[tile] : spare;
    }
    Cells& edit(int tile) {
        if (!cells_[tile]) {
            cells_[tile] = std::make_unique_for_overwrite<Cells>();
            cells_[tile]->fill(uniform_[tile]);
        }
        return *cells_[tile];
    }

    void set(int column, int row, T value) {
        if (at(column, row) != value) {
            edit(tile_of(column, row))[place_in_tile(column, row)] = value;
        }
    }

    /// Frees the tile's cells if they have all come to hold one value.
    void compact(int tile) {
        if (const Cells* all = cells(tile)) {
            int differing = 0;
            for (const T value : *all) {
                differing += value != all->front() ? 1 : 0;
            }
            if (differing == 0) {
                set_uniform(tile, all->front());
            }
        }
    }

    /// Sets a run of one row.
    void fill(int row, Range columns, T value) {
        for (int column = columns.first; column < columns.last;) {
            const int tile = tile_of(column, row);
            const int end = min(columns.last, (column | (tile_size - 1)) + 1);
            if (cells_[tile] || uniform_[tile] != value) {
                std::fill_n(&edit(tile)[place_in_tile(column, row)], end - column, value);
            }
            column = end;
        }
    }

    static int place_in_tile(int column, int row) {
        return ((row & (tile_size - 1)) << tile_shift) + (column & (tile_size - 1));
    }

private:
    GridFrame frame_;
    std::vector<T> uniform_;
    std::vector<std::unique_ptr<Cells>> cells_;
};

/// Fills the voids among `places` from their neighbours, ring by ring from the outside in.
void fill_voids(Mosaic<float>& values, const std::vector<CellPlace>& places);

/// Gives the cells just outside the rasters their neighbours' value, so that interpolation holds up to a
/// raster's very edge, and says which those are.
std::vector<CellPlace> extend_edges(Mosaic<float>& values);

} // namespace rikaku
