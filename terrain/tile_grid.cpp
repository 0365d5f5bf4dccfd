#include "rikaku/terrain/tile_grid.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/kernels/base/huge_pages.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <map>

namespace rikaku {
namespace {

/// The cell at a place in a tile's block, whose last column and row belong to the next tiles.
int block_cell(const Mosaic<int>& packed, int tile, int column, int row) {
    const CellPlace corner = packed.corner_of(tile);
    return packed.at(min(corner.column + column, packed.frame().columns - 1),
                     min(corner.row + row, packed.frame().rows - 1));
}

bool is_uniform_block(const Mosaic<int>& packed, int tile) {
    bool uniform = packed.cells(tile) == nullptr;
    for (int i = 0; uniform && i <= tile_size; ++i) {
        uniform = block_cell(packed, tile, i, tile_size) == packed.uniform_value(tile) &&
                  block_cell(packed, tile, tile_size, i) == packed.uniform_value(tile);
    }
    return uniform;
}

void fill_block(const Mosaic<int>& packed, int tile, int* block) {
    const Mosaic<int>::Cells* cells = packed.cells(tile);
    for (std::size_t row = 0; row < tile_size; ++row) {
        if (cells != nullptr) {
            std::copy_n(&(*cells)[row * tile_size], tile_size, block + row * block_stride);
        } else {
            std::fill_n(block + row * block_stride, tile_size, packed.uniform_value(tile));
        }
    }
    for (int i = 0; i <= tile_size; ++i) {
        block[i * block_stride + tile_size] = block_cell(packed, tile, tile_size, i);
        block[tile_size * block_stride + i] = block_cell(packed, tile, i, tile_size);
    }
}

struct TileArrays {
    std::vector<int> block_of_tile;
    std::shared_ptr<int> cells;
};

} // namespace

TileGrid::TileGrid(const Mosaic<int>& packed) {
    const auto arrays = std::make_shared<TileArrays>();
    arrays->block_of_tile.resize(packed.tile_count());
    std::vector<std::uint8_t> uniform(packed.tile_count());
    tbb::parallel_for(0, packed.tile_count(),
                      [&](int tile) { uniform[tile] = is_uniform_block(packed, tile) ? 1 : 0; });

    std::vector<int> tile_of_block;
    std::map<int, int> shared_blocks;
    for (int tile = 0; tile < packed.tile_count(); ++tile) {
        const int fresh = static_cast<int>(tile_of_block.size());
        const int block =
            uniform[tile] != 0 ? shared_blocks.try_emplace(packed.uniform_value(tile), fresh).first->second : fresh;
        if (block >= std::numeric_limits<int>::max() / block_cells) {
            throw InputError("the terrain has more than 2,100 million land cells; coarsen it or split the study");
        }
        if (block == fresh) {
            tile_of_block.push_back(tile);
        }
        arrays->block_of_tile[tile] = block * block_cells;
    }

    const auto cell_count = static_cast<std::uint32_t>(tile_of_block.size() * block_cells);
    arrays->cells = huge_array<int>(cell_count);
    tbb::parallel_for(std::size_t{0}, tile_of_block.size(), [&](std::size_t block) {
        fill_block(packed, tile_of_block[block], arrays->cells.get() + block * block_cells);
    });
    owner_ = arrays;
    view_ = {span_of(arrays->block_of_tile), {arrays->cells.get(), cell_count}};
}

} // namespace rikaku
