#pragma once

#include "rikaku/kernels/grid/terrain_view.hpp"

#include <memory>

namespace rikaku {

/// Owns a `FloorView`.
struct Floor {
    FloorView view;
    std::shared_ptr<void> owner;
};

/// The floor for profiles with that step. It is empty if the step is many times the terrain's cells.
Floor floor_under(const GridFrame& frame, const TileView& ground, double step_m);

} // namespace rikaku
