#pragma once

#include <cstdint>

namespace rikaku {

/// What a study has asked of its devices.
struct DeviceCounts {
    std::int64_t launches = 0;
    std::int64_t waits = 0; ///< The times that the host has waited for a device.
    std::int64_t allocations = 0;
    std::int64_t bytes_to_device = 0;
    std::int64_t bytes_from_device = 0;
    double seconds = 0; ///< Spent in the pipeline's stages, copies included. Each device's time counts.

    void add(const DeviceCounts& other) {
        launches += other.launches;
        waits += other.waits;
        allocations += other.allocations;
        bytes_to_device += other.bytes_to_device;
        bytes_from_device += other.bytes_from_device;
        seconds += other.seconds;
    }
};

} // namespace rikaku
