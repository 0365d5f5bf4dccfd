#pragma once

#include "rikaku/kernels/backends/engine.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <numeric>
#include <tuple>

namespace rikaku {

/// Some paths of each of a view's anchors, scanned in an order that suits the cache.
class ScanJobs {
public:
    /// Anchor s has `counts[s]` paths. Its k-th goes to the other station `other_of(s, k)`, and is `plan(s, k)`.
    template <class OtherOf, class Plan>
    ScanJobs(const NetworkView& view, const Stages& stages, const std::vector<int>& counts, const OtherOf& other_of,
             const Plan& plan)
        : first_job_(counts.size() + 1) {
        // So many neighbours' paths are swept round the compass together, as in the tuned CPU path.
        constexpr int anchors_per_sweep = 32;
        const int count = static_cast<int>(counts.size());
        std::inclusive_scan(counts.begin(), counts.end(), first_job_.begin() + 1);
        paths_.resize(first_job_.back());
        path_of_job_.resize(paths_.size());
        tbb::parallel_for(0, count, anchors_per_sweep, [&](int first) {
            const Site& centre = view.anchor_station(first).site;
            std::vector<std::tuple<std::uint32_t, int, int>> jobs;
            for (int s = first; s < min(count, first + anchors_per_sweep); ++s) {
                for (int k = 0; k < counts[s]; ++k) {
                    jobs.emplace_back(bearing_order(centre, view.peer_station(other_of(s, k)).site), s, k);
                }
            }
            std::ranges::sort(jobs);
            int at = first_job_[first];
            for (const auto& [bearing, s, k] : jobs) {
                paths_[at] = plan(s, k);
                path_of_job_[first_job_[s] + k] = at++;
            }
        });
        shapes_ = stages.scan(paths_);
    }

    const PairPath& path(int s, int k) const { return paths_[path_of_job_[first_job_[s] + k]]; }
    const PathShape<float>& shape(int s, int k) const { return shapes_[path_of_job_[first_job_[s] + k]]; }

private:
    std::vector<int> first_job_;
    std::vector<int> path_of_job_;
    std::vector<PairPath> paths_;
    std::vector<PathShape<float>> shapes_;
};

} // namespace rikaku
