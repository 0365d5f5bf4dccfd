#include "rikaku/kernels/variants/varied_pairs.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <numeric>

namespace rikaku {
namespace {

constexpr std::size_t subjects_per_block = 1024;
/// So many neighbours' paths are swept round the compass together, as in the tuned CPU path.
constexpr int subjects_per_sweep = 32;

} // namespace

VariedPairs::VariedPairs(const VariedStations& stations, const Engine& engine, const EngineOptions& options,
                         bool allows_mixing)
    : stations_(&stations), rules_{options.rules, allows_mixing},
      stages_(engine.open_stages(stations.faced().view(), options)), advance_(options.advance) {}

void VariedPairs::run_round(const NetworkView& view, std::vector<VariedSubject>& subjects,
                            const std::vector<int>& wanted) const {
    const int count = static_cast<int>(subjects.size());
    std::vector<int> first_job(count + 1);
    std::inclusive_scan(wanted.begin(), wanted.end(), first_job.begin() + 1);
    std::vector<PairPath> paths(first_job.back());
    std::vector<int> path_of_job(paths.size());
    tbb::parallel_for(0, count, subjects_per_sweep, [&](int first) {
        const Site& centre = view.subject_station(first).site;
        std::vector<std::tuple<std::uint32_t, int, int>> jobs;
        for (int s = first; s < min(count, first + subjects_per_sweep); ++s) {
            for (int k = 0; k < wanted[s]; ++k) {
                jobs.emplace_back(bearing_order(centre, view.other_station(subjects[s].next_other(k)).site), s, k);
            }
        }
        std::ranges::sort(jobs);
        int at = first_job[first];
        for (const auto& [bearing, s, k] : jobs) {
            const StationPair pair = view.stations(s, subjects[s].next_other(k));
            paths[at] = plan_path(view.physics, pair.tx, pair.rx);
            path_of_job[first_job[s] + k] = at++;
        }
    });
    const std::vector<PathShape<float>> shapes = stages_.scan(paths);
    tbb::parallel_for(0, count, [&](int s) {
        for (int job = first_job[s]; job < first_job[s + 1]; ++job) {
            subjects[s].add(paths[path_of_job[job]], shapes[path_of_job[job]]);
        }
    });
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
