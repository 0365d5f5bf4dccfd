#pragma once

#include "rikaku/kernels/base/math.hpp"

namespace rikaku {

/// Adds troposcatter to the other mechanisms: ITU-R P.452-17, equation (64).
template <class Real>
RIKAKU_LANEWISE Real with_troposcatter_db(const Real& other_db, const Real& troposcatter_db) {
    return -soft_max(-other_db, -troposcatter_db, Real(5 / std::numbers::ln10));
}

/// Narrow beams light less of the air that scatters: ITU-R P.452-17, equation (45b).
template <class Real>
RIKAKU_LANEWISE Real coupling_loss_db(const Real& gain_sum_dbi) {
    return Real(0.051) * exp(Real(0.055) * gain_sum_dbi);
}

/// A path's loss, without the small part that depends on its antennas.
template <class Real>
struct PathLoss {
    Real surface_db;
    Real scatter_db = Real(std::numeric_limits<float>::infinity()); ///< Infinite if the model has no troposcatter.

    RIKAKU_HOST_DEVICE Real total_db(Real gain_sum_dbi) const {
        // So weak a scatter changes no digit.
        return scatter_db > surface_db + (std::is_same_v<Real, double> ? 80 : 37)
                   ? surface_db
                   : with_troposcatter_db(surface_db, scatter_db + coupling_loss_db(gain_sum_dbi));
    }
};

} // namespace rikaku
