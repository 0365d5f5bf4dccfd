#pragma once

#include "rikaku/kernels/profile/path_shape.hpp"

namespace rikaku::p452 {

/// The Bullington edges of the real and of the smoothed profile, as the diffraction parameter nu at a
/// wavelength of 1 m.
template <class Real>
struct BullingtonEdges {
    Real terrain;
    Real smooth;
};

/// All that P.452 needs from a profile. None of it depends on the frequency.
template <class Real>
struct Shape : PathShape<Real> {
    BullingtonEdges<Real> median_edges;
    BullingtonEdges<Real> beta_edges;
    HeightPair<Real> diffraction_heights; ///< Above the smooth Earth of the diffraction model.
    HeightPair<Real> ducting_heights;     ///< Above that of the ducting model.
    Real roughness_m;

    /// Turns this model's own members round, for the path from the other end.
    RIKAKU_HOST_DEVICE void reverse_own() {
        diffraction_heights = {diffraction_heights.rx_m, diffraction_heights.tx_m};
        ducting_heights = {ducting_heights.rx_m, ducting_heights.tx_m};
    }
};

} // namespace rikaku::p452
