#pragma once

#include "memory.hpp"

#include <cuda_runtime_api.h>

#include <map>
#include <mutex>

namespace ptx {

/// One pretended GPU. Kernels run at once, but their faults and their results reach the host only later, as on a GPU.
/// Hold `mutex` during every call.
class Device {
public:
    explicit Device(int index) : memory(index), index_(index) {}

    std::mutex mutex;
    DeviceMemory memory;

    /// After a kernel has faulted, every call on the device must fail with this.
    cudaError_t fault() const { return fault_; }

    cudaError_t launch(const Kernel& kernel, dim3 grid, dim3 block, void** arguments, std::size_t dynamic_shared_bytes);
    cudaError_t copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind, cudaStream_t stream);
    cudaError_t fill(void* to, int value, std::size_t bytes) const;
    /// Delivers the stream's copies to the host.
    cudaError_t wait_for(cudaStream_t stream);

private:
    /// A copy to the host that has not arrived yet.
    struct Download {
        std::byte* to;
        std::uint64_t from;
        std::size_t bytes;
        /// The default stream's copies read the device at once, in order with the kernels. Other streams read it as
        /// late as they may, so a source that a kernel changes too early spoils the copy.
        std::vector<std::byte> read_already;
    };

    cudaError_t download(std::byte* to, std::uint64_t from, std::size_t bytes, cudaStream_t stream);

    int index_;
    cudaError_t fault_ = cudaSuccess;
    std::map<cudaStream_t, std::vector<Download>> downloads_;
};

/// `index` must be below the number of devices.
Device& device_at(int index);

} // namespace ptx
