#pragma once

// One device's path to a victim.

#include "rikaku/kernels/pairs/budget.hpp"

namespace rikaku {

RIKAKU_HOST_DEVICE inline Transmitter device_at(const Site& site, double ground_m, double mast_m, int carrier) {
    return {{site, ground_m + mast_m, mast_m, {}, 0, -1, 0, Polarization::other}, 0, carrier};
}

/// All that a path does to a device's signal, apart from what is random at the device.
struct Arrival {
    float gain_db = 0; ///< The victim's gain, less the path's loss.
    float slope = 0;   ///< The tangent of the elevation at which the path leaves the device.
    bool crosses_gap = false;
};

/// The path must be in scope. Troposcatter takes 0 dBi for the device.
RIKAKU_HOST_DEVICE inline Arrival arrival_of(const Physics& physics, const Receiver& rx, const PairPath& path,
                                             const AnyShape<float>& shape, const PathLoss<float>& loss) {
    const ScannedPath<float> scanned = scanned_path(physics, path, shape);
    const Passage<float> passage =
        passage_of(physics, Transmitter{}, rx, scanned, physics.carriers[path.carrier], loss);
    const float rx_dbi = physics.patterns.gains(rx.station.pattern, passage.at_rx).co_dbi;
    return {rx_dbi - passage.loss_db(rx_dbi), scanned.shape.tx_horizon.slope, (passage.flags & flag::terrain_gap) != 0};
}

} // namespace rikaku
