#pragma once

#include "kernel.hpp"

#include <atomic>
#include <map>
#include <mutex>

namespace ptx {

/// What the process has asked of its devices. It is written to the file `PTX_STATS` when the process ends.
class Statistics {
public:
    std::atomic<std::int64_t> launches = 0;
    std::atomic<std::int64_t> waits = 0;
    std::atomic<std::int64_t> allocations = 0;
    std::atomic<std::size_t> bytes_to_device = 0;
    std::atomic<std::size_t> bytes_from_device = 0;

    void add_launch(int device, const Kernel& kernel, std::uint64_t threads, const Work& work, double seconds);
    void note_memory_in_use(std::size_t bytes);
    void write(const std::string& file);

private:
    struct OfKernel {
        std::uint64_t launches = 0;
        std::uint64_t threads = 0;
        Work work;
    };

    std::mutex mutex_;
    std::map<const Kernel*, OfKernel> kernels_;
    std::map<int, std::int64_t> launches_by_device_;
    std::size_t peak_bytes_ = 0;
    double seconds_in_kernels_ = 0;
};

Statistics& statistics();

} // namespace ptx
