#pragma once

#include "rikaku/kernels/base/math.hpp"

namespace rikaku {

/// Loss behind a single knife edge: J(nu) of ITU-R P.526.
template <class Real>
RIKAKU_HOST_DEVICE Real knife_edge_loss_db(Real nu) {
    if (nu <= Real(-0.78)) {
        return 0;
    }
    const Real shifted = nu - Real(0.1);
    return Real(6.9) + 20 * log10(sqrt(square(shifted) + 1) + shifted);
}

} // namespace rikaku
