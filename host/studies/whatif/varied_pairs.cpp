#include "rikaku/host/studies/whatif/varied_pairs.hpp"
#include "rikaku/kernels/backends/scan_jobs.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>

namespace rikaku {
namespace {

constexpr std::size_t subjects_per_block = 1024;

} // namespace

VariedPairs::VariedPairs(const VariedStations& stations, const Engine& engine, const EngineOptions& options,
                         bool allows_mixing)
    : stations_(&stations), rules_{options.rules, allows_mixing},
      stages_(engine.open_stages(stations.faced().view(), options)), loses_in_lanes_(engine.loses_in_lanes()),
      advance_(options.advance) {}

void VariedPairs::run_round(const NetworkView& view, std::vector<VariedSubject>& subjects,
                            const std::vector<int>& wanted) const {
    const auto other_of = [&](int s, int k) { return subjects[s].next_other(k); };
    const ScanJobs jobs(view, stages_, wanted, other_of, [&](int s, int k) {
        const StationPair pair = view.stations(s, other_of(s, k));
        return plan_path(view.physics, pair.tx, pair.rx);
    });
    tbb::parallel_for(0, static_cast<int>(subjects.size()),
                      [&](int s) { subjects[s].add(jobs, s, wanted[s], loses_in_lanes_); });
}

template <class Subject>
void VariedPairs::run(std::span<const Subject> all, const std::function<VariedEnd(const Subject&)>& end_of,
                      const Visit& visit) const {
    for (std::size_t first = 0; first < all.size(); first += subjects_per_block) {
        const int count = static_cast<int>(min(subjects_per_block, all.size() - first));
        std::vector<Subject> block(&all[first], &all[first] + count);
        std::vector<VariedEnd> ends(count);
        tbb::parallel_for(0, count, [&](int s) {
            ends[s] = end_of(block[s]);
            ends[s].enclose(block[s]);
        });
        const NearCubes near = stations_->faced().near(block);
        NetworkView view = stations_->faced().view();
        if constexpr (std::is_same_v<Subject, Receiver>) {
            view.set_subjects({{}, span_of(block), near.view()});
        } else {
            view.set_subjects({span_of(block), {}, near.view()});
        }
        std::vector<std::vector<Candidate>> candidates = stages_.screen(view.subjects());

        std::vector<VariedSubject> subjects(count);
        std::vector<int> wanted(count);
        tbb::parallel_for(0, count, [&](int s) {
            subjects[s] = VariedSubject(*stations_, view, s, std::move(ends[s]), std::move(candidates[s]));
            wanted[s] = subjects[s].next_round(rules_);
        });
        while (std::ranges::max(wanted) > 0) {
            run_round(view, subjects, wanted);
            tbb::parallel_for(0, count, [&](int s) { wanted[s] = wanted[s] > 0 ? subjects[s].next_round(rules_) : 0; });
        }
        tbb::parallel_for(0, count, [&](int s) { visit(static_cast<int>(first) + s, subjects[s]); });
        advance_(count);
    }
}

template void VariedPairs::run(std::span<const Receiver>, const std::function<VariedEnd(const Receiver&)>&,
                               const Visit&) const;
template void VariedPairs::run(std::span<const Transmitter>, const std::function<VariedEnd(const Transmitter&)>&,
                               const Visit&) const;

} // namespace rikaku
