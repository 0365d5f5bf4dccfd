#pragma once

// The screen and the scan in vector lanes, for the best instruction set that the processor has.

#include "rikaku/kernels/pairs/budget.hpp"
#include "rikaku/kernels/pairs/network_view.hpp"

#include <tbb/cache_aligned_allocator.h>

#include <cstdint>
#include <vector>

namespace rikaku::cpu {

template <class T>
using Aligned = std::vector<T, tbb::cache_aligned_allocator<T>>;

/// One thread's buffers, which grow as needed.
struct ScreenBuffers {
    std::vector<float> bounds_mw;
    std::vector<int> others;
};

struct ScanBuffers {
    /// Makes room for a profile, and for a vector that overhangs its end.
    void reserve(int intervals);

    int capacity = 0;
    Aligned<int> cells;
    Aligned<float> east;
    Aligned<float> south;
    Aligned<float> ground_m;
    Aligned<float> top_m;
    Aligned<int> kinds;
    Aligned<float> rising_reciprocals;  ///< 1 / i at i.
    Aligned<float> falling_reciprocals; ///< 1 / i at capacity - i.
};

/// Fills the buffers with a subject's candidates and their bounds, and gives their number.
int screen(const NetworkView& network, int subject, ScreenBuffers& buffers);

PathShape<float> scan(const Physics& physics, const PairPath& path, ScanBuffers& buffers);

const char* instruction_set();

} // namespace rikaku::cpu
