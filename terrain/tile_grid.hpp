#pragma once

#include "rikaku/terrain/mosaic.hpp"

#include <memory>
#include <vector>

namespace rikaku {

/// Owns a `TileView`.
class TileGrid {
public:
    TileGrid() = default;
    /// From packed cells; see `cell::pack`.
    explicit TileGrid(const Mosaic<int>& packed);

    TileView view() const { return {span_of(block_of_tile_), {cells_.get(), cell_count_}}; }

private:
    struct Free {
        void operator()(int* cells) const;
    };

    std::vector<int> block_of_tile_;
    std::unique_ptr<int, Free> cells_;
    std::uint32_t cell_count_ = 0;
};

} // namespace rikaku
