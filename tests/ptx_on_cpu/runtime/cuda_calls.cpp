// The CUDA runtime's functions, in place of libcudart. A program that calls one which is missing here does not link,
// and the linker names that function.

#include "device.hpp"
#include "settings.hpp"
#include "statistics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <climits>
#include <cstdlib>
#include <utility>

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming): CUDA chose these names.
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)

struct CUstream_st {
    int device;
};
struct CUevent_st {
    int device;
};

namespace {

using ptx::Device;
using ptx::settings;

constexpr int compute_capability = 80;
constexpr int multiprocessors = 108; // As an A100 has.

struct LaunchShape {
    dim3 grid;
    dim3 block;
    std::size_t shared_bytes;
    void* stream;
};

thread_local int current_device = 0;
thread_local cudaError_t last_error = cudaSuccess;
thread_local std::vector<LaunchShape> pushed_shapes;

/// The symbol of each kernel, by the address of its function on the host.
std::map<const void*, std::string>& kernel_symbols() {
    static std::map<const void*, std::string> symbols;
    return symbols;
}

cudaError_t noted(cudaError_t error) {
    last_error = error == cudaSuccess ? last_error : error;
    return error;
}

cudaError_t driver_state() {
    if (settings().driver_version / 1000 < CUDART_VERSION / 1000) {
        return cudaErrorInsufficientDriver;
    }
    return settings().devices == 0 ? cudaErrorNoDevice : cudaSuccess;
}

cudaError_t state_of(int device) {
    if (driver_state() != cudaSuccess) {
        return driver_state();
    }
    if (device < 0 || device >= settings().devices) {
        return cudaErrorInvalidDevice;
    }
    return std::ranges::count(settings().busy_devices, device) > 0 ? cudaErrorDevicesUnavailable : cudaSuccess;
}

/// Makes a call on the thread's current device, unless that is busy or has faulted.
template <class Call>
cudaError_t on_device(const Call& call) {
    if (state_of(current_device) != cudaSuccess) {
        return noted(state_of(current_device));
    }
    Device& device = ptx::device_at(current_device);
    const std::scoped_lock lock(device.mutex);
    return noted(device.fault() != cudaSuccess ? device.fault() : call(device));
}

/// The same, for a call that cannot fail by itself.
template <class Call>
cudaError_t if_device_works(const Call& call) {
    return on_device([&](Device& device) {
        call(device);
        return cudaSuccess;
    });
}

struct ErrorWords {
    const char* name;
    const char* meaning;
};

ErrorWords words_for(cudaError_t error) {
    static const std::map<cudaError_t, ErrorWords> words{
        {cudaSuccess, {"cudaSuccess", "no error"}},
        {cudaErrorInvalidValue, {"cudaErrorInvalidValue", "invalid argument"}},
        {cudaErrorMemoryAllocation, {"cudaErrorMemoryAllocation", "out of memory"}},
        {cudaErrorInvalidConfiguration, {"cudaErrorInvalidConfiguration", "invalid configuration argument"}},
        {cudaErrorInsufficientDriver,
         {"cudaErrorInsufficientDriver", "CUDA driver version is insufficient for CUDA runtime version"}},
        {cudaErrorDevicesUnavailable,
         {"cudaErrorDevicesUnavailable", "CUDA-capable device(s) is/are busy or unavailable"}},
        {cudaErrorInvalidDeviceFunction, {"cudaErrorInvalidDeviceFunction", "invalid device function"}},
        {cudaErrorNoDevice, {"cudaErrorNoDevice", "no CUDA-capable device is detected"}},
        {cudaErrorInvalidDevice, {"cudaErrorInvalidDevice", "invalid device ordinal"}},
        {cudaErrorInvalidResourceHandle, {"cudaErrorInvalidResourceHandle", "invalid resource handle"}},
        {cudaErrorIllegalAddress, {"cudaErrorIllegalAddress", "an illegal memory access was encountered"}},
        {cudaErrorMisalignedAddress, {"cudaErrorMisalignedAddress", "misaligned address"}},
        {cudaErrorLaunchFailure, {"cudaErrorLaunchFailure", "unspecified launch failure"}},
        {cudaErrorNotSupported, {"cudaErrorNotSupported", "operation not supported"}}};
    const auto found = words.find(error);
    return found == words.end() ? ErrorWords{"cudaErrorUnknown", "unknown error"} : found->second;
}

} // namespace

extern "C" {

// The calls that nvcc itself writes into a program.

void** __cudaRegisterFatBinary(void* /*binary*/) {
    static void* handle = nullptr;
    return &handle;
}
void __cudaRegisterFatBinaryEnd(void** /*handle*/) {}
void __cudaUnregisterFatBinary(void** /*handle*/) {}
void __cudaRegisterVar() {}
void __cudaRegisterFunction(void** /*handle*/, const char* on_host, char* /*name*/, const char* symbol) {
    kernel_symbols()[on_host] = symbol;
}

unsigned __cudaPushCallConfiguration(dim3 grid, dim3 block, std::size_t shared_bytes, void* stream) {
    pushed_shapes.push_back({grid, block, shared_bytes, stream});
    return 0;
}

cudaError_t __cudaPopCallConfiguration(dim3* grid, dim3* block, std::size_t* shared_bytes, void** stream) {
    const LaunchShape shape = pushed_shapes.back();
    pushed_shapes.pop_back();
    std::tie(*grid, *block, *shared_bytes, *stream) =
        std::tie(shape.grid, shape.block, shape.shared_bytes, shape.stream);
    return cudaSuccess;
}

/// A kernel's handle is the address of its function on the host.
cudaError_t __cudaGetKernel(const void** handle, const void* on_host) {
    *handle = on_host;
    return cudaSuccess;
}

cudaError_t __cudaLaunchKernel(const void* handle, dim3 grid, dim3 block, void** arguments, std::size_t shared_bytes,
                               cudaStream_t stream) {
    return cudaLaunchKernel(handle, grid, block, arguments, shared_bytes, stream);
}

// Kernels.

cudaError_t cudaLaunchKernel(const void* on_host, dim3 grid, dim3 block, void** arguments, std::size_t shared_bytes,
                             cudaStream_t /*stream*/) {
    const auto kernel = std::ranges::find(ptx::all_kernels(), kernel_symbols().at(on_host), &ptx::Kernel::symbol);
    return on_device([&](Device& device) {
        return kernel == ptx::all_kernels().end() ? cudaErrorInvalidDeviceFunction
                                                  : device.launch(*kernel, grid, block, arguments, shared_bytes);
    });
}

cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* attributes, const void* /*on_host*/) {
    return if_device_works([&](Device&) {
        *attributes = {};
        attributes->ptxVersion = attributes->binaryVersion = compute_capability;
        attributes->maxThreadsPerBlock = 1024;
    });
}

cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(int* blocks, const void* /*on_host*/,
                                                                   int /*threads*/, std::size_t /*shared_bytes*/,
                                                                   unsigned /*flags*/) {
    return if_device_works([&](Device&) { *blocks = 2; });
}

// Memory.

cudaError_t cudaMalloc(void** pointer, std::size_t bytes) {
    return on_device([&](Device& device) {
        ++ptx::statistics().allocations;
        *pointer = std::bit_cast<void*>(bytes == 0 ? 0 : device.memory.allocate(bytes));
        return *pointer != nullptr || bytes == 0 ? cudaSuccess : cudaErrorMemoryAllocation;
    });
}

/// It is stricter than CUDA: the pointer must belong to the current device.
cudaError_t cudaFree(void* pointer) {
    return on_device([&](Device& device) {
        const bool is_freed = pointer == nullptr || device.memory.free(reinterpret_cast<std::uint64_t>(pointer));
        return is_freed ? cudaSuccess : cudaErrorInvalidValue;
    });
}

cudaError_t cudaMallocHost(void** pointer, std::size_t bytes) {
    return if_device_works([&](Device&) { *pointer = ::operator new(bytes); });
}

cudaError_t cudaFreeHost(void* pointer) {
    return if_device_works([&](Device&) { ::operator delete(pointer); });
}

cudaError_t cudaMemGetInfo(std::size_t* free, std::size_t* total) {
    return if_device_works([&](const Device& device) {
        *free = device.memory.free_bytes();
        *total = settings().device_bytes;
    });
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind, cudaStream_t stream) {
    return on_device([&](Device& device) { return device.copy(to, from, bytes, kind, stream); });
}

cudaError_t cudaMemcpy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) {
    const cudaError_t error = cudaMemcpyAsync(to, from, bytes, kind, nullptr);
    return error == cudaSuccess ? cudaStreamSynchronize(nullptr) : error;
}

cudaError_t cudaMemsetAsync(void* to, int value, std::size_t bytes, cudaStream_t /*stream*/) {
    return on_device([&](const Device& device) { return device.fill(to, value, bytes); });
}

// Streams and events. Kernels have finished when their launch returns, so an event has nothing to wait for.

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned /*flags*/) {
    return if_device_works([&](Device&) { *stream = new CUstream_st{current_device}; });
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
    return if_device_works([&](Device&) { delete stream; });
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
    return on_device([&](Device& device) { return device.wait_for(stream); });
}

cudaError_t cudaStreamWaitEvent(cudaStream_t /*stream*/, cudaEvent_t /*event*/, unsigned /*flags*/) {
    return if_device_works([](Device&) {});
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t* event, unsigned /*flags*/) {
    return if_device_works([&](Device&) { *event = new CUevent_st{current_device}; });
}

cudaError_t cudaEventDestroy(cudaEvent_t event) {
    return if_device_works([&](Device&) { delete event; });
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t /*stream*/) {
    return on_device(
        [&](Device&) { return event->device == current_device ? cudaSuccess : cudaErrorInvalidResourceHandle; });
}

// Devices.

cudaError_t cudaDriverGetVersion(int* version) {
    *version = settings().driver_version;
    return cudaSuccess;
}

cudaError_t cudaRuntimeGetVersion(int* version) {
    *version = CUDART_VERSION;
    return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int* count) {
    *count = driver_state() == cudaSuccess ? settings().devices : 0;
    return noted(driver_state());
}

cudaError_t cudaGetDevice(int* device) {
    *device = current_device;
    return noted(driver_state());
}

cudaError_t cudaSetDevice(int device) {
    current_device = state_of(device) == cudaSuccess ? device : current_device;
    return noted(state_of(device));
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int /*device*/) {
    *properties = {};
    // Every summary, result and report repeats this name.
    std::ranges::copy(std::string_view("PTX stand-in on the CPU, no GPU"), static_cast<char*>(properties->name));
    properties->totalGlobalMem = settings().device_bytes;
    properties->major = compute_capability / 10;
    properties->multiProcessorCount = multiprocessors;
    return noted(driver_state());
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int /*device*/) {
    static const std::map<cudaDeviceAttr, int> values{{cudaDevAttrMultiProcessorCount, multiprocessors},
                                                      {cudaDevAttrMaxGridDimX, INT_MAX},
                                                      {cudaDevAttrComputeCapabilityMajor, compute_capability / 10},
                                                      {cudaDevAttrComputeCapabilityMinor, compute_capability % 10},
                                                      {cudaDevAttrMaxSharedMemoryPerBlock, 48 << 10}};
    if (!values.contains(attribute)) {
        fmt::print(stderr, "stand-in: the device attribute {} is not known\n", int(attribute));
        return noted(cudaErrorNotSupported);
    }
    *value = values.at(attribute);
    return noted(driver_state());
}

// Errors.

cudaError_t cudaGetLastError() { return std::exchange(last_error, cudaSuccess); }
cudaError_t cudaPeekAtLastError() { return last_error; }
const char* cudaGetErrorName(cudaError_t error) { return words_for(error).name; }
const char* cudaGetErrorString(cudaError_t error) { return words_for(error).meaning; }

} // extern "C"

// NOLINTEND(readability-inconsistent-declaration-parameter-name)
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)
