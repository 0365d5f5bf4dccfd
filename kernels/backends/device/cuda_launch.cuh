#pragma once

// All the code that only a GPU can execute. kernels/base/team.hpp says what a team offers.

#include "rikaku/kernels/backends/device/batch.hpp"
#include "rikaku/kernels/backends/device/device.hpp"
#include "rikaku/kernels/profile/warp_profile.hpp"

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
    __device__ std::uint32_t ballot(const PerLane& per_lane) const {
        return __ballot_sync(all_lanes, per_lane(lane));
    }

    template <class PerLane>
    __device__ ZoneVotes vote(const PerLane& kind_at) const {
        const int kind = kind_at(lane);
        ZoneVotes votes{__ballot_sync(all_lanes, kind & cell::sea), __ballot_sync(all_lanes, kind & cell::inland), 0};
        votes.kinds = (votes.sea != 0 ? cell::sea : 0) | (votes.inland != 0 ? cell::inland : 0);
        if (__any_sync(all_lanes, kind & cell::gap_bits) != 0) {
            votes.kinds |= __any_sync(all_lanes, kind & cell::uncovered) != 0 ? cell::uncovered : 0;
            votes.kinds |= __any_sync(all_lanes, kind & cell::filled) != 0 ? cell::filled : 0;
        }
        return votes;
    }

    template <class Work>
    __device__ void once(const Work& work) const {
        sync();
        if (lane == 0) {
            work();
        }
        sync();
    }

    template <class Work>
    __device__ int decide(const Work& work) const {
        int answer = 0;
        once([&] { answer = work(); });
        return __shfl_sync(all_lanes, answer, 0);
    }

    __device__ void sync() const { __syncwarp(); }
};

// The grid may be smaller than the extent, so each thread or warp strides through it. Asking for only one block at a
// time leaves a thread all the registers that it wants, and keeps ptxas from spilling to save a few.

template <class Kernel>
__global__ void __launch_bounds__(block_size, 1)
    run_threads(const __grid_constant__ Extent extent, const __grid_constant__ Kernel kernel) {
    const int count = extent.count();
    for (int index = int(blockIdx.x * block_size + threadIdx.x); index < count; index += int(gridDim.x * block_size)) {
        kernel(index);
    }
}

template <class Kernel>
__global__ void __launch_bounds__(block_size, 1)
    run_warps(const __grid_constant__ Extent extent, const __grid_constant__ Kernel kernel) {
    const int count = extent.count();
    for (int index = int(blockIdx.x * warps_per_block + threadIdx.x / warp_size); index < count;
         index += int(gridDim.x * warps_per_block)) {
        kernel(CudaWarp{static_cast<int>(threadIdx.x % warp_size)}, index);
    }
}

} // namespace rikaku::device
