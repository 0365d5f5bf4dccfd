#pragma once

#include "rikaku/kernels/pairs/network.hpp"

namespace rikaku {

/// Whether the ground or its clutter obstructs the direct ray between two stations, and whether the ray crosses a gap
/// in the terrain, as `flag` bits.
int sight_flags(const Physics& physics, const Station& from, const Station& to, const Geodesic& line);

/// The same for the wanted path of the link in a row. It is 0 if the row's level does not come along the direct ray.
inline int wanted_path_flags(const Network& network, int row) {
    if (!network.wanted(row).is_direct) {
        return 0;
    }
    const Station& tx = network.transmitter(row).station;
    const Station& rx = network.receiver(row).station;
    return sight_flags(network.physics(), tx, rx, geodesic_between(tx.site, rx.site));
}

} // namespace rikaku
