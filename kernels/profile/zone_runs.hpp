#pragma once

#include "rikaku/kernels/grid/terrain_view.hpp"
#include "rikaku/kernels/profile/path_shape.hpp"

#include <cstdint>

namespace rikaku {

RIKAKU_HOST_DEVICE inline int lowest_set_bit(std::uint64_t word) {
#ifdef __CUDA_ARCH__
    return __ffsll(static_cast<long long>(word)) - 1;
#else
    return __builtin_ctzll(word);
#endif
}

/// Measures the stretches of sea, land and inland along a path, told only where the zone changes.
template <class Real>
class ZoneRuns {
public:
    /// The path is in `zone` from `x` on. Before the first call it is on coastal land.
    RIKAKU_HOST_DEVICE void enter(int zone, Real x) {
        const Real run = x - since_;
        const bool at_sea = (zone_ & cell::sea) != 0;
        sea_ += at_sea ? run : 0;
        land_ = at_sea ? 0 : land_ + run;
        longest_land_ = max(longest_land_, land_);
        longest_inland_ = max(longest_inland_, (zone_ & cell::inland) != 0 ? run : 0);
        first_land_ = sea_ == 0 ? land_ : first_land_;
        zone_ = zone;
        since_ = x;
    }

    /// Takes `count` points of an even profile, from `first` on, as one bit each. A point stands for the
    /// stretch between the midpoints beside it.
    RIKAKU_HOST_DEVICE void add_points(int first, int count, std::uint64_t sea, std::uint64_t inland) {
        const std::uint64_t sea_before = (sea << 1U) | ((zone_ & cell::sea) != 0 ? 1U : 0U);
        const std::uint64_t inland_before = (inland << 1U) | ((zone_ & cell::inland) != 0 ? 1U : 0U);
        std::uint64_t changes = ((sea ^ sea_before) | (inland ^ inland_before)) & (~0ULL >> (64 - count));
        for (; changes != 0; changes &= changes - 1) {
            const int bit = lowest_set_bit(changes);
            const int zone = int((sea >> bit) & 1U) * cell::sea + int((inland >> bit) & 1U) * cell::inland;
            enter(zone, max(Real(0), Real(first + bit) - Real(0.5)));
        }
    }

    RIKAKU_HOST_DEVICE PathZones<Real> finish(Real length, Real unit_km, int kinds) {
        enter(0, length);
        return {sea_ / length,         longest_land_ * unit_km, longest_inland_ * unit_km,
                first_land_ * unit_km, land_ * unit_km,         kinds & cell::kind_bits};
    }

private:
    int zone_ = 0;
    Real since_ = 0;
    Real sea_ = 0;
    Real land_ = 0;
    Real first_land_ = 0;
    Real longest_land_ = 0;
    Real longest_inland_ = 0;
};

} // namespace rikaku
