#include "statistics.hpp"

#include "settings.hpp"

#include <nlohmann/json.hpp>

#include <fstream>

namespace ptx {
namespace {

/// It runs when the program starts, so even a process that never uses a device writes its counts.
const int exit_hook = std::atexit([] {
    if (!settings().statistics_file.empty()) {
        statistics().write(settings().statistics_file);
    }
});

} // namespace

void Statistics::add_launch(int device, const Kernel& kernel, std::uint64_t threads, const Work& work, double seconds) {
    const std::scoped_lock lock(mutex_);
    OfKernel& counts = kernels_[&kernel];
    ++counts.launches;
    counts.threads += threads;
    counts.work.add(work.instructions, work.double_instructions);
    ++launches_by_device_[device];
    seconds_in_kernels_ += seconds;
}

void Statistics::note_memory_in_use(std::size_t bytes) {
    const std::scoped_lock lock(mutex_);
    peak_bytes_ = std::max(peak_bytes_, bytes);
}

void Statistics::write(const std::string& file) {
    using Json = nlohmann::ordered_json;
    const std::scoped_lock lock(mutex_);
    Json launched = Json::object();
    Json never_launched = Json::array();
    for (const Kernel& kernel : all_kernels()) {
        if (const auto found = kernels_.find(&kernel); found != kernels_.end()) {
            // Kernels that differ only in a namespace keep their symbols, so that no count is lost.
            const std::string name = launched.contains(kernel.name()) ? kernel.symbol : kernel.name();
            launched[name] = {{"launches", found->second.launches},
                              {"threads", found->second.threads},
                              {"instructions", found->second.work.instructions},
                              {"double_instructions", found->second.work.double_instructions}};
        } else if (!kernel.is_from_library) {
            never_launched.push_back(kernel.name());
        }
    }
    Json by_device = Json::array();
    for (int device = 0; device < settings().devices; ++device) {
        by_device.push_back(launches_by_device_[device]);
    }
    const Json all{{"launches", launches.load()},
                   {"waits", waits.load()},
                   {"allocations", allocations.load()},
                   {"bytes_to_device", bytes_to_device.load()},
                   {"bytes_from_device", bytes_from_device.load()},
                   {"seconds_in_kernels", seconds_in_kernels_},
                   {"peak_bytes", peak_bytes_},
                   {"launches_by_device", by_device},
                   {"kernels", launched},
                   {"never_launched", never_launched}};
    if (!(std::ofstream(file) << all.dump(2) << '\n' << std::flush)) {
        refuse_setting("PTX_STATS names " + file + ", which cannot be written");
    }
}

Statistics& statistics() {
    static auto* const counts = new Statistics; // Never destroyed: it is written at exit.
    return *counts;
}

} // namespace ptx
