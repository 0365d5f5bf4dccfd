#pragma once

#include "rikaku/kernels/base/math.hpp"

namespace rikaku {

/// The loss behind a single knife edge: J(nu) of ITU-R P.526, equation (31).
template <class Real>
RIKAKU_LANEWISE Real knife_edge_loss_db(const Real& nu) {
    const Real shifted = nu - Real(0.1);
    const auto is_near = !(nu <= Real(-0.78));
    return any(is_near) ? select(is_near, Real(6.9) + 20 * log10(sqrt(square(shifted) + 1) + shifted), Real(0))
                        : Real(0);
}

} // namespace rikaku
