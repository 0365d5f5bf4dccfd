#include "device.hpp"

#include "launch.hpp"
#include "settings.hpp"
#include "statistics.hpp"

#include "rikaku/kernels/base/stopwatch.hpp"

#include <fmt/format.h>

#include <deque>
#include <utility>

namespace ptx {
namespace {

bool is_default(cudaStream_t stream) {
    return stream == nullptr || stream == cudaStreamLegacy || stream == cudaStreamPerThread;
}

cudaError_t error_for(KernelFault::Kind kind) {
    if (kind == KernelFault::Kind::other) {
        return cudaErrorLaunchFailure;
    }
    return kind == KernelFault::Kind::address ? cudaErrorIllegalAddress : cudaErrorMisalignedAddress;
}

std::vector<std::byte> packed_parameters(const Kernel& kernel, void** arguments) {
    std::vector<std::byte> bytes;
    for (const auto& [offset, size] : kernel.parameters) {
        bytes.resize(offset + size);
        std::memcpy(&bytes[offset], *arguments++, size);
    }
    return bytes;
}

std::uint64_t number_of(const void* address) { return reinterpret_cast<std::uint64_t>(address); }

} // namespace

cudaError_t Device::launch(const Kernel& kernel, dim3 grid, dim3 block, void** arguments,
                           std::size_t dynamic_shared_bytes) {
    if (grid.x == 0 || grid.y == 0 || block.x == 0 || block.x > kernel.most_threads) {
        return cudaErrorInvalidConfiguration;
    }
    if (grid.z != 1 || block.y * block.z != 1 || dynamic_shared_bytes > 0) {
        fmt::print(stderr, "stand-in: {} needs more dimensions or dynamic shared memory\n", kernel.name());
        return cudaErrorNotSupported;
    }
    if (++statistics().launches == settings().faulty_launch) {
        fault_ = cudaErrorIllegalAddress;
        return cudaSuccess;
    }
    std::vector<std::byte> parameters = packed_parameters(kernel, arguments);
    memory.narrow_spans(parameters);
    copy_scrambled(parameters.data(), parameters.data(), parameters.size());
    Launch launch{&kernel, {grid.x, grid.y}, block.x, {parameters.data(), 0, parameters.size()}, memory.slots()};
    try {
        const rikaku::Stopwatch watch;
        const Work work = run_grid(launch);
        statistics().add_launch(index_, kernel, std::uint64_t{grid.x} * grid.y * block.x, work, watch.seconds());
    } catch (const KernelFault& fault) {
        fmt::print(stderr, "stand-in: {}\n", fault.what());
        fault_ = error_for(fault.kind);
    }
    return cudaSuccess;
}

cudaError_t Device::copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind, cudaStream_t stream) {
    const bool writes_device = is_device_address(to);
    const bool reads_device = is_device_address(from);
    std::byte* const target = writes_device ? memory.find(number_of(to), bytes) : static_cast<std::byte*>(to);
    const std::byte* const source =
        reads_device ? memory.find(number_of(from), bytes) : static_cast<const std::byte*>(from);
    if (bytes == 0) {
        return cudaSuccess;
    }
    // The kinds are numbered so: 0 host to host, 1 host to device, 2 device to host, 3 device to device.
    const bool has_right_kind = kind == cudaMemcpyDefault || int(kind) == int(writes_device) + 2 * int(reads_device);
    if (target == nullptr || source == nullptr || !has_right_kind) {
        return cudaErrorInvalidValue;
    }
    if (writes_device == reads_device) {
        std::memmove(target, source, bytes);
        return cudaSuccess;
    }
    if (writes_device) {
        statistics().bytes_to_device += bytes;
        copy_scrambled(target, source, bytes);
        return cudaSuccess;
    }
    return download(target, number_of(from), bytes, stream);
}

cudaError_t Device::download(std::byte* to, std::uint64_t from, std::size_t bytes, cudaStream_t stream) {
    statistics().bytes_from_device += bytes;
    Download& copy = downloads_[is_default(stream) ? nullptr : stream].emplace_back(Download{to, from, bytes});
    if (is_default(stream)) {
        copy.read_already.assign(memory.find(from, bytes), memory.find(from, bytes) + bytes);
    }
    return cudaSuccess;
}

cudaError_t Device::fill(void* to, int value, std::size_t bytes) const {
    std::byte* const target = memory.find(number_of(to), bytes);
    if (target != nullptr) {
        std::memset(target, scrambled(std::uint8_t(value)), bytes);
    }
    return target != nullptr || bytes == 0 ? cudaSuccess : cudaErrorInvalidValue;
}

cudaError_t Device::wait_for(cudaStream_t stream) {
    ++statistics().waits;
    for (const Download& copy : std::exchange(downloads_[is_default(stream) ? nullptr : stream], {})) {
        const std::byte* const source =
            is_default(stream) ? copy.read_already.data() : memory.find(copy.from, copy.bytes);
        if (source == nullptr) {
            fmt::print(stderr, "stand-in: memory was freed while a copy from it was under way\n");
            return fault_ = cudaErrorIllegalAddress;
        }
        copy_scrambled(copy.to, source, copy.bytes);
    }
    return cudaSuccess;
}

Device& device_at(int index) {
    // They are never destroyed, because objects with static lifetime may free device memory at exit.
    static auto* const devices = [] {
        auto* const all = new std::deque<Device>;
        for (int number = 0; number < settings().devices; ++number) {
            all->emplace_back(number);
        }
        return all;
    }();
    return devices->at(index);
}

} // namespace ptx
