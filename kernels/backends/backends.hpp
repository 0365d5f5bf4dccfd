#pragma once

#include "rikaku/kernels/backends/engine.hpp"

#include <memory>

namespace rikaku {

struct DeviceOptions {
    int index = 0;
    /// Terrain that is larger is streamed. The default is half of what the device has free.
    std::optional<std::size_t> terrain_bytes;
    /// Stream it even if it fits, so that only what the subjects need is ever read.
    bool terrain_on_demand = false;
};

std::unique_ptr<Engine> make_cpu_engine();
std::unique_ptr<Engine> make_emulated_engine(const DeviceOptions& options = {});

/// Both throw MachineError, with the reason, if no device answers or the build has no CUDA.
int cuda_device_count();
std::unique_ptr<Engine> make_cuda_engine(const DeviceOptions& options = {});

} // namespace rikaku
