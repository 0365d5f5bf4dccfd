#include "rikaku/kernels/backends/backends.hpp"
#include "rikaku/kernels/backends/device/cuda_launch.cuh"
#include "rikaku/kernels/backends/device/pipeline.hpp"
#include "rikaku/kernels/base/errors.hpp"

#include <cuda_runtime.h>
#include <thrust/device_malloc_allocator.h>
#include <thrust/system/cuda/execution_policy.h>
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

/// Device memory for arrays and for Thrust's temporaries. Thrust's own allocator throws if cudaFree fails, as it does
/// after any kernel fault, and an exception from a destructor would abort the process.
template <class T>
struct CudaAllocator : thrust::device_malloc_allocator<T> {
    void deallocate(thrust::device_ptr<T> memory, std::size_t /*count*/) noexcept { cudaFree(memory.get()); }
};

struct Cuda {
    using Download = CudaDownload;

    template <class T>
    using Allocator = CudaAllocator<T>;

    static auto policy() { return thrust::cuda::par(Allocator<char>()); }

    static DeviceFacts facts() {
        int index = 0;
        cudaDeviceProp properties{};
        check(cudaGetDevice(&index), "cannot choose a CUDA device");
        check(cudaGetDeviceProperties(&properties, index), "cannot query the CUDA device");
        return {static_cast<const char*>(properties.name),
                index,
                10 * properties.major + properties.minor,
                properties.multiProcessorCount,
                properties.totalGlobalMem,
                free_bytes()};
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

CudaVersions cuda_versions() {
    CudaVersions versions{.compiler = 1000 * __CUDACC_VER_MAJOR__ + 10 * __CUDACC_VER_MINOR__,
                          .runtime = CUDART_VERSION};
    cudaDriverGetVersion(&versions.driver); // It stays 0 if there is no driver.
    return versions;
}

int cuda_device_count() {
    int devices = 0;
    const cudaError_t status = cudaGetDeviceCount(&devices);
    const CudaVersions versions = cuda_versions();
    if (status == cudaErrorNoDevice || (status != cudaSuccess && versions.driver == 0)) {
        throw NoGpu(std::string("no CUDA GPU answers: ") +
                    (versions.driver == 0 ? "no NVIDIA driver is installed" : cudaGetErrorString(status)));
    }
    if (status == cudaErrorInsufficientDriver) {
        throw MachineError("no CUDA GPU can be used: the driver is for CUDA " + cuda_version_text(versions.driver) +
                           ", and this build needs " + cuda_version_text(versions.runtime) +
                           "; update the driver, or build with an older nvcc");
    }
    check(status, "no CUDA GPU can be used");
    return devices;
}

std::unique_ptr<Engine> make_cuda_engine(const DeviceOptions& options) {
    const std::string gpu = "GPU " + std::to_string(options.index);
    const cudaError_t status = cudaSetDevice(options.index);
    cudaFuncAttributes attributes{};
    const cudaError_t loading = status == cudaSuccess
                                    ? cudaFuncGetAttributes(&attributes, device::run_threads<device::CountCandidates>)
                                    : status;
    cudaGetLastError(); // Otherwise the next launch, on another GPU, would report this one's error.
    check(status, gpu + " does not answer");
    check(loading, gpu + " cannot run the kernels, which need compute capability 7.5 or later");
    if (const DeviceFacts facts = Cuda::facts();
        facts.free_bytes < min(facts.total_bytes / 20, std::size_t{256} << 20U)) {
        throw MachineError(gpu + " is full: other programs leave it " + std::to_string(facts.free_bytes >> 20U) +
                           " MiB");
    }
    return std::make_unique<device::DeviceEngine<Cuda>>(options);
}

} // namespace rikaku
