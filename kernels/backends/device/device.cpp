#include "rikaku/kernels/backends/device/device.hpp"

namespace rikaku::device {
namespace {

[[noreturn]] void refuse_for_memory(std::size_t bytes) {
    throw MachineError("the GPU is out of memory: the study needs " + std::to_string((bytes >> 20U) + 1) +
                       " MiB more at once; lower --terrain-memory, put fewer ranks on each GPU, or use --backend cpu");
}

} // namespace

std::size_t Device::share_bytes() {
    if (!share_bytes_) {
        share_bytes_ = free_bytes() / options_.sharers;
    }
    return *share_bytes_;
}

std::size_t Device::spare_bytes() { return share_bytes() - min(share_bytes(), *used_bytes_ - workspace_.bytes); }

std::size_t Device::batch_bytes(std::optional<std::size_t> most) {
    return min(most.value_or(default_batch_bytes()), spare_bytes() / 10 * 8);
}

Buffer Device::try_allocate(std::size_t bytes) {
    ++counts_.allocations;
    const std::shared_ptr<void> memory = allocate_bytes(max<std::size_t>(bytes, 1));
    if (!memory) {
        return {};
    }
    *used_bytes_ += bytes;
    return {{memory.get(), [memory, bytes, used = used_bytes_](void*) { *used -= bytes; }}, bytes};
}

Buffer Device::allocate(std::size_t bytes) {
    Buffer buffer = *used_bytes_ + bytes <= share_bytes() ? try_allocate(bytes) : Buffer();
    if (!buffer.memory) {
        workspace_ = {};
        buffer = try_allocate(bytes);
    }
    if (!buffer.memory) {
        refuse_for_memory(bytes);
    }
    return buffer;
}

void Device::grow(Buffer& buffer, std::size_t bytes) {
    if (!buffer.memory || buffer.bytes < bytes) {
        bytes = max(bytes, buffer.bytes + buffer.bytes / 2);
        buffer = {}; // It is freed first, so that the two never stand together.
        buffer = allocate(bytes);
    }
}

Buffer Device::workspace(std::size_t least, std::size_t wanted, std::size_t limit) {
    wanted = max(least, min(wanted, limit));
    // A workspace that is nearly large enough is not worth a new allocation.
    if (!workspace_.memory || workspace_.bytes < max(least, wanted / 8 * 7)) {
        std::size_t bytes = max(wanted, min(2 * workspace_.bytes, limit));
        workspace_ = {};
        for (workspace_ = try_allocate(bytes); !workspace_.memory; workspace_ = try_allocate(bytes)) {
            if (bytes == least) {
                refuse_for_memory(least);
            }
            bytes = max(least, bytes / 2); // Another process has taken the memory meanwhile.
        }
    }
    return {workspace_.memory, min(workspace_.bytes, max(least, limit))};
}

} // namespace rikaku::device
