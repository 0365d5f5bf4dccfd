#pragma once

#include "rikaku/kernels/base/random.hpp"

#include <algorithm>
#include <vector>

namespace rikaku {

/// A lottery among some antennas, in which an exact number win.
class Lottery {
public:
    /// The keys must be distinct. A greater share with the same seed keeps the winners of a lesser one.
    Lottery(std::vector<std::uint64_t> keys, std::uint64_t seed, double percent) : salt_(Random(seed).bits()) {
        const auto winners = std::llround(double(keys.size()) * percent / 100);
        if (winners < std::ssize(keys)) {
            std::ranges::transform(keys, keys.begin(), [&](std::uint64_t key) { return ticket_of(key); });
            std::ranges::nth_element(keys, keys.begin() + winners);
            least_losing_ = keys[winners];
        }
    }

    RIKAKU_HOST_DEVICE bool wins(std::uint64_t key) const { return ticket_of(key) < least_losing_; }

private:
    RIKAKU_HOST_DEVICE std::uint64_t ticket_of(std::uint64_t key) const { return Random(key ^ salt_).bits() >> 1U; }

    std::uint64_t salt_;
    std::uint64_t least_losing_ = UINT64_MAX;
};

} // namespace rikaku
