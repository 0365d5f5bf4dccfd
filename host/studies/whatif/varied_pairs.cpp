#include "rikaku/host/studies/whatif/varied_pairs.hpp"
#include "rikaku/kernels/backends/scan_jobs.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>

namespace rikaku {
namespace {

constexpr std::size_t anchors_per_block = 1024;

} // namespace

VariedPairs::VariedPairs(const VariedStations& stations, const Engine& engine, const EngineOptions& options,
                         bool allows_mixing)
    : stations_(&stations), rules_{options.rules, allows_mixing},
      stages_(engine.open_stages(stations.faced().view(), options)), loses_in_lanes_(engine.loses_in_lanes()),
      advance_(options.advance) {}

void VariedPairs::run_round(const NetworkView& view, std::vector<VariedAnchor>& anchors,
                            const std::vector<int>& wanted) const {
    const auto other_of = [&](int s, int k) { return anchors[s].next_other(k); };
    const ScanJobs jobs(view, stages_, wanted, other_of, [&](int s, int k) {
        const StationPair pair = view.stations(s, other_of(s, k));
        return plan_path(view.physics, pair.tx, pair.rx);
    });
    tbb::parallel_for(0, static_cast<int>(anchors.size()),
                      [&](int s) { anchors[s].add(jobs, s, wanted[s], loses_in_lanes_); });
}

template <class Anchor>
void VariedPairs::run(std::span<const Anchor> all, const std::function<VariedEnd(const Anchor&)>& end_of,
                      const Visit& visit) const {
    for (std::size_t first = 0; first < all.size(); first += anchors_per_block) {
        const int count = static_cast<int>(min(anchors_per_block, all.size() - first));
        std::vector<Anchor> block(&all[first], &all[first] + count);
        std::vector<VariedEnd> ends(count);
        tbb::parallel_for(0, count, [&](int s) {
            ends[s] = end_of(block[s]);
            ends[s].enclose(block[s]);
        });
        const NearCubes near = stations_->faced().near(block);
        NetworkView view = stations_->faced().view();
        if constexpr (std::is_same_v<Anchor, Receiver>) {
            view.set_anchors({{}, span_of(block), near.view()});
        } else {
            view.set_anchors({span_of(block), {}, near.view()});
        }
        std::vector<std::vector<Candidate>> candidates = stages_.screen(view.anchors());

        std::vector<VariedAnchor> anchors(count);
        std::vector<int> wanted(count);
        tbb::parallel_for(0, count, [&](int s) {
            anchors[s] = VariedAnchor(*stations_, view, s, std::move(ends[s]), std::move(candidates[s]));
            wanted[s] = anchors[s].next_round(rules_);
        });
        while (std::ranges::max(wanted) > 0) {
            run_round(view, anchors, wanted);
            tbb::parallel_for(0, count, [&](int s) { wanted[s] = wanted[s] > 0 ? anchors[s].next_round(rules_) : 0; });
        }
        tbb::parallel_for(0, count, [&](int s) { visit(static_cast<int>(first) + s, anchors[s]); });
        advance_(count);
    }
}

template void VariedPairs::run(std::span<const Receiver>, const std::function<VariedEnd(const Receiver&)>&,
                               const Visit&) const;
template void VariedPairs::run(std::span<const Transmitter>, const std::function<VariedEnd(const Transmitter&)>&,
                               const Visit&) const;

} // namespace rikaku
