#pragma once

#include "rikaku/kernels/pairs/tally.hpp"

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace rikaku {

struct EngineOptions {
    SkipRules rules;
    /// Working memory for one batch. A batch holds at least one subject, and never more than a device
    /// has free. The tuned CPU path works a few at a time and needs none.
    std::optional<std::size_t> batch_bytes;
    /// Told how many more subjects are finished. It may be called from several threads at once.
    std::function<void(std::size_t)> advance = [](std::size_t) {};
};

struct EngineOutput {
    std::vector<Tally> tallies;    ///< In the order of the subjects.
    std::vector<PairRecord> pairs; ///< The listed ones, in no fixed order.
};

/// Screens, selects, scans and sums the pairs of each subject.
using SubjectRunner = std::function<EngineOutput(const Subjects&)>;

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

    /// Makes ready all of the view but its subjects, which may then come in any number of lots. The view's arrays
    /// must outlive the runner.
    virtual SubjectRunner open(const NetworkView& network, const EngineOptions& options) const = 0;

    EngineOutput run(const NetworkView& network, const EngineOptions& options) const {
        return open(network, options)(network.subjects());
    }

    /// The scan alone.
    virtual std::vector<PathShape<float>> scan(const Physics& physics, const std::vector<PairPath>& paths) const = 0;
};

} // namespace rikaku
