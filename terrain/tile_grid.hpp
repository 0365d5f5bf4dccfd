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
    /// Over arrays that `owner` keeps alive.
    TileGrid(const TileView& view, std::shared_ptr<void> owner) : owner_(std::move(owner)), view_(view) {}

    TileView view() const { return view_; }

private:
    std::shared_ptr<void> owner_;
    TileView view_;
};

} // namespace rikaku
