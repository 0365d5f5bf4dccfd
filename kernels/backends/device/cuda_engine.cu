#include "rikaku/kernels/backends/backends.hpp"
#include "rikaku/kernels/backends/device/cuda_launch.cuh"
#include "rikaku/kernels/backends/device/pipeline.hpp"
#include "rikaku/kernels/base/errors.hpp"

#include <cuda_runtime.h>
#include <thrust/system/system_error.h>

namespace rikaku {
namespace {

void check(cudaError_t status, const std::string& doing) {
    if (status != cudaSuccess) {
        throw MachineError(doing + ": " + cudaGetErrorString(status));
    }
}

/// Copies to page-locked memory on a stream of its own, while later kernels run.
class CudaDownload {
public:
    CudaDownload() {
        check(cudaStreamCreateWithFlags(&stream_, cudaStreamNonBlocking), "cannot make a CUDA stream");
        check(cudaEventCreateWithFlags(&ready_, cudaEventDisableTiming), "cannot make a CUDA event");
    }
    CudaDownload(const CudaDownload&) = delete;
    CudaDownload& operator=(const CudaDownload&) = delete;
    ~CudaDownload() {
        cudaStreamSynchronize(stream_);
        cudaFreeHost(host_);
        cudaEventDestroy(ready_);
        cudaStreamDestroy(stream_);
    }

    /// After all kernels launched so far. The source must stay as it is until `finish`.
    void begin(std::span<const std::byte> source) {
        if (source.size() > capacity_) {
            check(cudaFreeHost(std::exchange(host_, nullptr)), "cannot free page-locked memory");
            capacity_ = 0;
            check(cudaMallocHost(&host_, 2 * source.size()), "cannot get page-locked memory");
            capacity_ = 2 * source.size();
        }
        size_ = source.size();
        if (size_ > 0) {
            check(cudaEventRecord(ready_), "the GPU failed");
            check(cudaStreamWaitEvent(stream_, ready_), "the GPU failed");
            check(cudaMemcpyAsync(host_, source.data(), size_, cudaMemcpyDeviceToHost, stream_), "the GPU failed");
        }
    }

    /// The bytes last until the next `begin`. There are none if nothing was begun.
    std::span<const std::byte> finish() {
        check(cudaStreamSynchronize(stream_), "the GPU failed");
        return {static_cast<const std::byte*>(host_), std::exchange(size_, 0)};
    }

private:
    cudaStream_t stream_ = nullptr;
    cudaEvent_t ready_ = nullptr;
    void* host_ = nullptr;
    std::size_t capacity_ = 0;
    std::size_t size_ = 0;
};

struct Cuda {
    using Download = CudaDownload;

    template <class T>
    using Allocator = thrust::device_allocator<T>;

    static std::string hardware() {
        int index = 0;
        cudaDeviceProp properties{};
        check(cudaGetDevice(&index), "cannot choose a CUDA device");
        check(cudaGetDeviceProperties(&properties, index), "cannot query the CUDA device");
        return static_cast<const char*>(properties.name);
    }

    static constexpr std::size_t default_batch_bytes = std::numeric_limits<std::size_t>::max();

    static std::size_t free_bytes() {
        std::size_t free = 0;
        std::size_t total = 0;
        check(cudaMemGetInfo(&free, &total), "cannot query the CUDA device's memory");
        return free;
    }

    template <class Executor>
    static void launch(int count, const Executor& executor) {
        start(device::run_threads<Executor>, device::block_size, count, executor);
    }

    template <class Executor>
    static void launch_warps(int count, const Executor& executor) {
        start(device::run_warps<Executor>, device::warps_per_block, count, executor);
    }

    template <class Executor>
    static void start(void (*kernel)(int, Executor), int per_block, int count, const Executor& executor) {
        if (count > 0) {
            kernel<<<(count + per_block - 1) / per_block, device::block_size>>>(count, executor);
            check(cudaGetLastError(), "cannot launch a CUDA kernel");
        }
    }

    /// A fault inside a kernel surfaces at the next Thrust call, and every result passes through one.
    template <class Work>
    static auto guard(int device, const Work& work) {
        check(cudaSetDevice(device), "cannot choose a CUDA device");
        try {
            return work();
        } catch (const thrust::system::detail::bad_alloc&) {
            throw MachineError("the GPU is out of memory; lower --memory or --terrain-memory, or use --backend cpu");
        } catch (const thrust::system_error& error) {
            throw MachineError(std::string("the GPU failed: ") + error.what());
        }
    }
};

} // namespace

int cuda_device_count() {
    int devices = 0;
    check(cudaGetDeviceCount(&devices), "no CUDA GPU answers");
    return devices;
}

std::unique_ptr<Engine> make_cuda_engine(const DeviceOptions& options) {
    check(cudaSetDevice(options.index), "no CUDA GPU answers");
    cudaFuncAttributes attributes{};
    check(cudaFuncGetAttributes(&attributes, device::run_threads<device::CountCandidates>),
          "this GPU cannot run the kernels, which need compute capability 7.5 or later");
    return std::make_unique<device::DeviceEngine<Cuda>>(options);
}

} // namespace rikaku
