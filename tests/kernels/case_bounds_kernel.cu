// A what-if study's loop over candidates, as a kernel of its own. In the product it is part of a larger kernel, where
// check_kernels.py cannot tell it from the sums.

#include "rikaku/kernels/backends/device/cuda_launch.cuh"
#include "rikaku/kernels/engine/case_bounds.hpp"

namespace rikaku::device {

struct BoundEachCase {
    Batch batch;
    CaseTable cases;
    Unranked* bounds;

    __device__ void operator()(const CudaWarp& team, int slot) const {
        const Ranking ranking = batch.ranking_of(slot);
        bound_each_case(team, batch.network, cases, slot, batch.outlines[slot].station, ranking,
                        {0, ranking.ranked_count}, bounds);
    }
};

const void* case_bounds_kernel() { return reinterpret_cast<const void*>(run_warps<BoundEachCase>); }

} // namespace rikaku::device
