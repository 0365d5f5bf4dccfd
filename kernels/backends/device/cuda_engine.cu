#include "rikaku/kernels/backends/backends.hpp"
#include "rikaku/kernels/backends/device/cuda_launch.cuh"
#include "rikaku/kernels/backends/device/device_engine.hpp"
#include "rikaku/kernels/base/errors.hpp"

#include <cuda_runtime.h>

namespace rikaku {
namespace {

void check(cudaError_t status, const std::string& doing) {
    if (status != cudaSuccess) {
        throw MachineError(doing + ": " + cudaGetErrorString(status));
    }
}

/// One GPU. All its work goes through the default stream, in order. A fault inside a kernel surfaces at a later call,
/// and at the latest when the results are fetched.
class Cuda final : public device::Device {
public:
    explicit Cuda(const DeviceOptions& options) : Device(options) {
        check(cudaDeviceGetAttribute(&multiprocessors_, cudaDevAttrMultiProcessorCount, options.index),
              "cannot query the GPU");
    }

    void select() const override { check(cudaSetDevice(options().index), "the GPU failed"); }

    DeviceFacts facts() const override {
        cudaDeviceProp properties{};
        check(cudaGetDeviceProperties(&properties, options().index), "cannot query the GPU");
        return {static_cast<const char*>(properties.name),
                options().index,
                10 * properties.major + properties.minor,
                multiprocessors_,
                properties.totalGlobalMem,
                free_bytes()};
    }

    template <class Kernel>
    void launch(const device::Extent& extent, const Kernel& kernel) {
        start(device::run_threads<Kernel>, device::block_size, extent, kernel);
    }

    template <class Kernel>
    void launch_warps(const device::Extent& extent, const Kernel& kernel) {
        start(device::run_warps<Kernel>, device::warps_per_block, extent, kernel);
    }

private:
    /// If the device alone knows the count, the grid is as large as the GPU can hold at once.
    template <class Kernel>
    void start(void (*run)(device::Extent, Kernel), int per_block, const device::Extent& extent, const Kernel& kernel) {
        constexpr int threads_per_multiprocessor = 2048;
        const int blocks = (extent.most + per_block - 1) / per_block;
        if (blocks > 0) {
            const int resident = multiprocessors_ * threads_per_multiprocessor / device::block_size;
            run<<<extent.counted.empty() ? blocks : min(blocks, resident), device::block_size>>>(extent, kernel);
            check(cudaGetLastError(), "the GPU failed");
            ++counts().launches;
        }
    }

    std::shared_ptr<void> allocate_bytes(std::size_t bytes) override {
        void* memory = nullptr;
        const cudaError_t status = cudaMalloc(&memory, bytes);
        if (status == cudaErrorMemoryAllocation) {
            cudaGetLastError(); // Otherwise the next launch would report it.
            return nullptr;
        }
        check(status, "the GPU failed");
        return {memory, [index = options().index](void* freed) {
                    int current = index;
                    cudaGetDevice(&current);
                    cudaSetDevice(index);
                    cudaFree(freed); // It fails after a kernel's fault, which the study has reported already.
                    cudaSetDevice(current);
                    cudaGetLastError();
                }};
    }

    void copy_to_device(void* to, const void* from, std::size_t bytes) override {
        // From ordinary host memory, this call returns only when it has read the source.
        check(cudaMemcpyAsync(to, from, bytes, cudaMemcpyHostToDevice), "the GPU failed");
    }

    void copy_to_host(void* to, const void* from, std::size_t bytes) override {
        check(cudaMemcpy(to, from, bytes, cudaMemcpyDeviceToHost), "the GPU failed");
    }

    void fill_with_zeros(void* to, std::size_t bytes) override {
        check(cudaMemsetAsync(to, 0, bytes), "the GPU failed");
    }

    std::size_t free_bytes() const override {
        std::size_t free = 0;
        std::size_t total = 0;
        check(cudaMemGetInfo(&free, &total), "the GPU failed");
        return free;
    }

    std::size_t default_batch_bytes() const override { return std::numeric_limits<std::size_t>::max(); }

    int multiprocessors_ = 0;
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
    const auto gpu_device = std::make_shared<Cuda>(options);
    if (const DeviceFacts facts = gpu_device->facts();
        facts.free_bytes < min(facts.total_bytes / 20, std::size_t{256} << 20U)) {
        throw MachineError(gpu + " is full: other programs leave it " + std::to_string(facts.free_bytes >> 20U) +
                           " MiB");
    }
    return std::make_unique<device::DeviceEngine<Cuda>>(gpu_device);
}

} // namespace rikaku
