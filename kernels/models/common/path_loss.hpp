#pragma once

#include "rikaku/kernels/base/math.hpp"

namespace rikaku {

/// A path's loss, before its antennas are known.
template <class Real>
struct PathLoss {
    Real surface_db;
    /// The loss by a second mechanism that depends on the antennas' gains; infinite if there is none. A model that has
    /// one combines the two in its `total_db`.
    Real scatter_db = Real(std::numeric_limits<float>::infinity());
};

} // namespace rikaku
