#pragma once

#include "rikaku/scenarios/scenario.hpp"
#include "rikaku/terrain/terrain.hpp"

#include <tbb/task_group.h>

#include <atomic>
#include <filesystem>
#include <memory>

namespace rikaku {

/// Unpacks terrain on a spare thread, while one thread reads a large link table.
class GroundReader {
public:
    GroundReader() = default;
    GroundReader(const GroundReader&) = delete;
    GroundReader(GroundReader&&) = delete;
    GroundReader& operator=(const GroundReader&) = delete;
    GroundReader& operator=(GroundReader&&) = delete;
    ~GroundReader() { finish(); }

    /// The scenario needs only its settings and the name of its table.
    void start(const Scenario& scenario) {
        constexpr std::uintmax_t least_table_bytes = std::uintmax_t{1} << 20U;
        if (std::error_code ignored; scenario.terrain.ground.size() != 1 ||
                                     std::filesystem::file_size(scenario.links_file, ignored) < least_table_bytes) {
            return;
        }
        ahead_ = std::make_shared<ReadAhead>();
        task_.run([this, settings = scenario.terrain] {
            try {
                if (!stop_) {
                    read_ground_ahead(RasterSet(settings.ground, {}, settings.metres_per_unit), stop_, *ahead_);
                }
            } catch (const std::exception&) {
                ahead_->clear(); // The real read reports the fault.
            }
        });
    }

    /// Stops the thread, and gives what it has read.
    std::shared_ptr<ReadAhead> finish() {
        stop_ = true;
        task_.wait();
        return ahead_;
    }

private:
    std::shared_ptr<ReadAhead> ahead_;
    std::atomic<bool> stop_ = false;
    tbb::task_group task_;
};

} // namespace rikaku
