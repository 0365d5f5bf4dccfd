#pragma once

// All the code that only a GPU can execute.

#include "rikaku/kernels/backends/device/executors.hpp"

#include <cub/warp/warp_reduce.cuh>

namespace rikaku::device {

inline constexpr int block_size = 128;
inline constexpr int warps_per_block = block_size / warp_size;
inline constexpr unsigned all_lanes = 0xFFFF'FFFFU;

struct CudaWarp {
    static constexpr int size = warp_size;

    int lane;

    template <class PerLane>
    __device__ void each(const PerLane& per_lane) const {
        per_lane(lane);
    }

    /// Every lane gets the merged value.
    template <class PerLane>
    __device__ auto merge(const PerLane& per_lane) const {
        using Part = decltype(per_lane(0));
        __shared__ typename cub::WarpReduce<Part>::TempStorage storage[warps_per_block];
        const auto merged = [](Part a, const Part& b) {
            a.merge(b);
            return a;
        };
        const Part in_first_lane = cub::WarpReduce<Part>(storage[threadIdx.x / size]).Reduce(per_lane(lane), merged);
        __syncwarp();
        return cub::ShuffleIndex<size>(in_first_lane, 0, all_lanes);
    }

    template <class PerLane>
    __device__ ZoneVotes vote(const PerLane& kind_at) const {
        const int kind = kind_at(lane);
        ZoneVotes votes{__ballot_sync(all_lanes, kind & cell::sea), __ballot_sync(all_lanes, kind & cell::inland), 0};
        for (int bit = 1; bit < cell::kind_bits; bit *= 2) {
            votes.kinds |= __any_sync(all_lanes, kind & bit) != 0 ? bit : 0;
        }
        return votes;
    }
};

/// Asking for only four blocks at a time leaves a thread 128 registers, and keeps ptxas from spilling to save some.
template <class Executor>
__global__ void __launch_bounds__(block_size, 4) run_threads(int count, const __grid_constant__ Executor executor) {
    const int index = static_cast<int>(blockIdx.x * block_size + threadIdx.x);
    if (index < count) {
        executor(index);
    }
}

template <class Executor>
__global__ void __launch_bounds__(block_size) run_warps(int count, const __grid_constant__ Executor executor) {
    const int index = static_cast<int>(blockIdx.x * warps_per_block + threadIdx.x / warp_size);
    if (index < count) {
        executor(CudaWarp{static_cast<int>(threadIdx.x % warp_size)}, index);
    }
}

} // namespace rikaku::device
