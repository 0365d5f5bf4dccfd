#pragma once

#include "rikaku/kernels/pairs/stations.hpp"
#include "rikaku/results/explanation.hpp"

namespace rikaku {

/// The side view from a transmitter to a receiving station.
PathDrawing draw_path(const Physics& physics, const Transmitter& tx, const Station& rx);

} // namespace rikaku
