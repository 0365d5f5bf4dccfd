#pragma once

#include "rikaku/kernels/backends/results.hpp"
#include "rikaku/kernels/base/device_counts.hpp"
#include "rikaku/kernels/engine/accumulators.hpp"
#include "rikaku/kernels/engine/deciding_sum.hpp"
#include "rikaku/kernels/sharing/sampling.hpp"

#include <functional>
#include <memory>
#include <optional>
#include <string>

namespace rikaku {

struct EngineOptions {
    SkipRules rules;
    /// The most working memory for one batch on a device. A batch holds at least one anchor. The CPU has no batches.
    std::optional<std::size_t> batch_bytes;
};

/// Takes any number of anchors through a pipeline. Two threads may call a device's runner at once; they take turns.
using Runner = std::function<PipelineResults(const Anchors&)>;

/// The results of `PlainSum`.
struct EngineOutput {
    std::vector<InterferenceSum> sums;         ///< Those that decide, in the order of the anchors.
    std::vector<PairRecord> pairs;             ///< The listed ones, by anchor.
    std::vector<InterferenceSum> by_criterion; ///< By anchor, and then by criterion. It is empty if there is just one.

    static EngineOutput of(std::vector<InterferenceSum> all, std::vector<PairRecord> pairs, int criteria, Aim aim) {
        std::vector<InterferenceSum> kept = criteria > 1 ? all : std::vector<InterferenceSum>();
        return {deciding_sums(std::move(all), criteria, aim), std::move(pairs), std::move(kept)};
    }

    /// An anchor's sum under each criterion.
    std::span<const InterferenceSum> sums_of(std::size_t anchor) const {
        const std::vector<InterferenceSum>& all = by_criterion.empty() ? sums : by_criterion;
        return std::span(all).subspan(anchor * (all.size() / sums.size()), all.size() / sums.size());
    }
};

using AnchorRunner = std::function<EngineOutput(const Anchors&)>;

/// What the scan and the loss make of a single path.
struct PathResult {
    AnyShape<float> shape;
    PathLoss<float> loss;
};

/// What a bug report needs to know of a device.
struct DeviceFacts {
    std::string name;
    int index = 0;
    int compute_capability = 0; ///< 80 stands for 8.0.
    int multiprocessors = 0;
    std::size_t total_bytes = 0;
    std::size_t free_bytes = 0;
};

/// One way to run the pipeline: on the CPU, or on one device. Threads come from the caller's oneTBB arena.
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
    virtual DeviceCounts counts() const { return {}; }
    /// The working memory that a batch can have. It is 0 if the engine gains nothing from large batches.
    virtual std::size_t batch_bytes(std::optional<std::size_t> /*most*/) const { return 0; }

    /// While the returned handle lives, this terrain stays on the device between pipelines, so it is sent only once.
    virtual std::shared_ptr<const void> keep_terrain(const TerrainView& /*terrain*/) const { return nullptr; }

    /// Prepares a pipeline for all of the view but its anchors. The arrays of the view and of the accumulator must
    /// outlive the runner.
    virtual Runner open_pipeline(const NetworkView& network, const AnyAccumulator& accumulator,
                                 std::optional<std::size_t> batch_bytes) const = 0;

    /// Prepares for the jobs of a sharing study. The arrays of the view must outlive the sampler.
    virtual Sampler open_sampler(const SamplingView& view, std::optional<std::size_t> batch_bytes) const = 0;

    /// The scan and the loss alone, with the same bits as a pipeline gives.
    virtual std::vector<PathResult> evaluate(const Physics& physics, const std::vector<PairPath>& paths) const = 0;

    /// `open_pipeline` with the accumulator `PlainSum`.
    AnchorRunner open(const NetworkView& network, const EngineOptions& options) const {
        const PlainSum plain{options.rules, network.physics.criterion_count()};
        return [plain, runner = open_pipeline(network, plain, options.batch_bytes)](const Anchors& anchors) {
            PipelineResults results = runner(anchors);
            return EngineOutput::of(std::move(results.column<InterferenceSum>().items),
                                    std::move(results.column<PairRecord>().items), plain.criteria, plain.rules.aim);
        };
    }

    EngineOutput run(const NetworkView& network, const EngineOptions& options) const {
        return open(network, options)(network.anchors());
    }
};

} // namespace rikaku
