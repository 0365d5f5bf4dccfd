#pragma once

#include "rikaku/kernels/engine/interference_sum.hpp"

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace rikaku {

struct EngineOptions {
    SkipRules rules;
    /// Working memory for one batch. A batch holds at least one anchor, and never more than a device
    /// has free. The tuned CPU path works a few at a time and needs none.
    std::optional<std::size_t> batch_bytes;
    /// Told how many more anchors are finished. It may be called from several threads at once.
    std::function<void(std::size_t)> advance = [](std::size_t) {};
};

struct EngineOutput {
    std::vector<InterferenceSum> sums; ///< In the order of the anchors.
    std::vector<PairRecord> pairs;     ///< The listed ones, in no fixed order.
};

/// Screens, selects, scans and sums the pairs of each anchor.
using AnchorRunner = std::function<EngineOutput(const Anchors&)>;

/// A pair that the screen passed. These sort with the strongest bound first.
struct Candidate {
    std::uint64_t key;

    static Candidate of(std::uint32_t rank, int other) { return {(std::uint64_t{rank} << 32U) | std::uint32_t(other)}; }
    float bound_mw() const { return bound_of_rank(static_cast<std::uint32_t>(key >> 32U)); }
    int other() const { return static_cast<int>(key & 0xFFFF'FFFFU); }
};

/// The two heavy stages, for a study that selects and sums pairs in a way of its own.
struct Stages {
    /// Each anchor's candidates, strongest bound first.
    std::function<std::vector<std::vector<Candidate>>(const Anchors&)> screen;
    /// It is fastest if paths that follow one another cross the same ground.
    std::function<std::vector<PathShape<float>>(const std::vector<PairPath>&)> scan;
};

/// A number that rises with the bearing from one site to another.
inline std::uint32_t bearing_order(const Site& from, const Site& to) {
    const double east = (to.place.lon_deg - from.place.lon_deg) * from.cos_lat;
    const double north = to.place.lat_deg - from.place.lat_deg;
    const double lean = north / (abs(east) + abs(north) + 1e-12);
    return static_cast<std::uint32_t>((east >= 0 ? 1 - lean : 3 + lean) * 1e9);
}

/// What a bug report needs to know of a device.
struct DeviceFacts {
    std::string name;
    int index = 0;
    int compute_capability = 0; ///< 80 stands for 8.0.
    int multiprocessors = 0;
    std::size_t total_bytes = 0;
    std::size_t free_bytes = 0;
};

/// One way to run the kernels. Threads come from the caller's oneTBB arena.
class Engine {
public:
    Engine() = default;
    Engine(const Engine&) = delete;
    Engine(Engine&&) = delete;
    Engine& operator=(const Engine&) = delete;
    Engine& operator=(Engine&&) = delete;
    virtual ~Engine() = default;

    /// The instruction set or the device.
    virtual std::string hardware() const = 0;
    virtual std::optional<DeviceFacts> device() const { return std::nullopt; }

    /// Whether its runs work out losses through `cpu::LossBatch`, which other studies must then use to get the same
    /// bits.
    virtual bool loses_in_lanes() const { return false; }

    /// Makes ready all of the view but its anchors, which may then come in any number of lots. The view's arrays
    /// must outlive the runner.
    virtual AnchorRunner open(const NetworkView& network, const EngineOptions& options) const = 0;

    EngineOutput run(const NetworkView& network, const EngineOptions& options) const {
        return open(network, options)(network.anchors());
    }

    /// As `open`.
    virtual Stages open_stages(const NetworkView& network, const EngineOptions& options) const = 0;

    /// The scan alone.
    virtual std::vector<PathShape<float>> scan(const Physics& physics, const std::vector<PairPath>& paths) const = 0;
};

} // namespace rikaku
