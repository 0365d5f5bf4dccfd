#pragma once

#include "rikaku/kernels/base/math.hpp"

#include <cstdint>
#include <iterator>

namespace rikaku {

/// SplitMix64. The standard library's distributions differ between vendors, and a seed must not.
class Random {
public:
    RIKAKU_HOST_DEVICE explicit Random(std::uint64_t seed) : state_(seed) {}

    RIKAKU_HOST_DEVICE std::uint64_t bits() {
        std::uint64_t z = state_ += 0x9E37'79B9'7F4A'7C15ULL;
        z = (z ^ (z >> 30U)) * 0xBF58'476D'1CE4'E5B9ULL;
        z = (z ^ (z >> 27U)) * 0x94D0'49BB'1331'11EBULL;
        return z ^ (z >> 31U);
    }
    RIKAKU_HOST_DEVICE double between(double low, double high) {
        return blend(low, high, double(bits() >> 11U) * 0x1p-53);
    }
    int below(std::size_t count) { return static_cast<int>(bits() % count); }

    template <class Choices>
    const auto& one_of(const Choices& choices) {
        return choices[below(std::size(choices))];
    }

    /// A seed for one of many independent streams.
    RIKAKU_HOST_DEVICE static std::uint64_t branch(std::uint64_t seed, std::uint64_t number) {
        return Random(Random(seed).bits() ^ number).bits();
    }

private:
    std::uint64_t state_;
};

} // namespace rikaku
