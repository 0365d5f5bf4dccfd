#pragma once

#include "rikaku/host/runtime/assess.hpp"
#include "rikaku/kernels/backends/engine.hpp"
#include "rikaku/kernels/sharing/arrival.hpp"

namespace rikaku {

/// Takes the paths of single devices through an engine, many at a time. Each path carries a tag.
template <class Tag>
class PathQueue {
public:
    using Take = std::function<void(const Tag&, const PairPath&, const Arrival&)>;

    /// `take` gets the paths in the order in which they were added. The engine and the physics must outlive it.
    PathQueue(const Engine& engine, const Physics& physics, Take take)
        : engine_(&engine), physics_(&physics), take_(std::move(take)) {}

    /// The path is taken only if its kind is summed. The victim must stay in place until then.
    PairKind add(const Transmitter& device, const Receiver& victim, const Tag& tag) {
        constexpr std::size_t lot = 1 << 16;
        const PairPath path = plan_path(*physics_, device, victim);
        if (is_summed(path.kind)) {
            paths_.push_back(path);
            waiting_.emplace_back(&victim, tag);
        }
        if (paths_.size() == lot) {
            flush();
        }
        return path.kind;
    }

    void flush() {
        const std::vector<PathResult> results =
            paths_.empty() ? std::vector<PathResult>() : engine_->evaluate(*physics_, paths_);
        for (std::size_t i = 0; i < results.size(); ++i) {
            const Arrival arrival =
                arrival_of(*physics_, *waiting_[i].first, paths_[i], results[i].shape, results[i].loss);
            check_finite(arrival.gain_db + arrival.slope, "a device");
            take_(waiting_[i].second, paths_[i], arrival);
        }
        paths_.clear();
        waiting_.clear();
    }

private:
    const Engine* engine_;
    const Physics* physics_;
    Take take_;
    std::vector<PairPath> paths_;
    std::vector<std::pair<const Receiver*, Tag>> waiting_;
};

} // namespace rikaku
