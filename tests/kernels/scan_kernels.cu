// The scan's kernels alone, for check_kernels.py to read the compiler's report on.

#include "rikaku/kernels/backends/device/cuda_launch.cuh"

namespace rikaku::device {

const void* scan_kernel(bool of_ridges) {
    return of_ridges ? reinterpret_cast<const void*>(run_threads<ScanRidges>)
                     : reinterpret_cast<const void*>(run_warps<ScanP452>);
}

} // namespace rikaku::device
