#pragma once

// Both directions of a duplex hop cross the same ground, as do all rows between two masts. So back ends keep the shapes
// that they have scanned in a table, and look each path up there first. A shape depends on nothing but its key, so
// whether it was found or scanned changes no bit.

#include "rikaku/kernels/pairs/budget.hpp"

#include <bit>

namespace rikaku {

/// A 128-bit hash of all that the scan reads of a path. It is never 0, which marks an empty slot.
struct PathKey {
    std::uint64_t low = 0;
    std::uint64_t high = 0;

    RIKAKU_HOST_DEVICE bool operator==(const PathKey& other) const { return low == other.low && high == other.high; }
    /// `slots` is a power of two.
    RIKAKU_HOST_DEVICE std::uint32_t slot(std::uint32_t slots) const {
        return std::uint32_t(high >> 32U) & (slots - 1);
    }

    RIKAKU_HOST_DEVICE void add(int first, int second) {
        const std::uint64_t word = (std::uint64_t(std::uint32_t(first)) << 32U) | std::uint32_t(second);
        low = (low ^ (low >> 29U) ^ word) * 0x9E37'79B9'7F4A'7C15U;
        high = ((high ^ (high >> 32U)) + word) * 0xD6E8'FEB8'6659'FD93U;
    }
};

RIKAKU_HOST_DEVICE inline PathKey path_key(const PairPath& path) {
    PathKey key{1, 1};
    const Track& track = path.track;
    key.add(track.column.origin, track.row.origin);
    for (std::size_t term = 0; term < track.row.terms.size(); ++term) {
        key.add(bits_of(track.column.terms[term]), bits_of(track.row.terms[term]));
    }
    const PathEnds<float> ends = path.scanned_ends();
    key.add(bits_of(ends.tx_m), bits_of(ends.rx_m));
    key.add(bits_of(ends.tx_mast_m), bits_of(ends.rx_mast_m));
    key.add(bits_of(ends.distance_km), bits_of(ends.radius_km));
    key.add(track.intervals, 0);
    key.low |= 1U;
    return key;
}

struct CachedScan {
    PathKey key;
    AnyShape<float> shape;
};

/// A power of two, for a network of so many transmitters.
inline std::uint32_t scan_cache_slots(std::size_t stations) {
    return static_cast<std::uint32_t>(std::bit_ceil(clamp<std::size_t>(64 * stations, 64, std::size_t{1} << 19U)));
}

} // namespace rikaku
