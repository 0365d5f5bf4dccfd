#include "rikaku/kernels/backends/backends.hpp"
#include "rikaku/kernels/backends/cpu/vector_kernels.hpp"

#include <hwy/contrib/sort/vqsort.h>
#include <tbb/blocked_range.h>
#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

namespace rikaku {
namespace {

/// A subject's candidates, strongest bound first.
struct Shortlist {
    std::vector<Candidate> ranked;
    std::vector<double> rest_mw; ///< The sum of each bound and those after it.
    int first_job = 0;
    int certain = 0; ///< How many are evaluated whatever the others give.

    int size() const { return static_cast<int>(ranked.size()); }
    float bound_mw(int index) const { return ranked[index].bound_mw(); }
    int other(int index) const { return ranked[index].other(); }
};

/// One thread's screen and sort.
class Ranker {
public:
    void rank(const NetworkView& network, int subject, std::vector<Candidate>& ranked) {
        const int count = cpu::screen(network, subject, screened_);
        ranked.resize(count);
        for (int i = 0; i < count; ++i) {
            ranked[i] = Candidate::of(rank_of_bound(screened_.bounds_mw[i]), screened_.others[i]);
        }
        if (count > 1) {
            sort_(&ranked.front().key, ranked.size(), hwy::SortAscending());
        }
    }

private:
    cpu::ScreenBuffers screened_;
    hwy::Sorter sort_;
};

/// One thread's pipeline, for a few neighbouring subjects at a time.
class Worker {
public:
    Worker(const NetworkView& network, const SkipRules& rules) : network_(&network), rules_(rules) {}

    void finish(Range subjects, std::vector<Tally>& tallies) {
        shortlists_.resize(max<std::size_t>(shortlists_.size(), subjects.size()));
        jobs_.clear();
        for (int subject = subjects.first; subject < subjects.last; ++subject) {
            select(subject, shortlists_[subject - subjects.first]);
        }
        evaluate_jobs(network_->subject_station(subjects.first).site);
        for (int subject = subjects.first; subject < subjects.last; ++subject) {
            tallies[subject] = reduce(subject, shortlists_[subject - subjects.first]);
        }
    }

    const std::vector<PairRecord>& listed() const { return listed_; }

private:
    struct Job {
        int subject;
        int other;
        float bound_mw;
    };

    void select(int subject, Shortlist& list) {
        ranker_.rank(*network_, subject, list.ranked);
        const int count = list.size();
        list.rest_mw.resize(count);
        double rest_mw = 0;
        for (int i = count - 1; i >= 0; --i) {
            rest_mw += list.bound_mw(i);
            list.rest_mw[i] = rest_mw;
        }
        const Goal goal(rules_, *network_, subject);
        list.certain = partition_point({0, count}, [&](int i) { return goal.must_evaluate(list.bound_mw(i)); });
        list.first_job = static_cast<int>(jobs_.size());
        for (int i = 0; i < list.certain; ++i) {
            jobs_.push_back({subject, list.other(i), list.bound_mw(i)});
        }
    }

    /// Sweeps once round the compass, so that each path finds most of its terrain in the cache.
    void evaluate_jobs(const Site& centre) {
        order_.resize(jobs_.size());
        records_.resize(jobs_.size());
        for (std::size_t job = 0; job < jobs_.size(); ++job) {
            const Site& far_end = network_->other_station(jobs_[job].other).site;
            order_[job] = (std::uint64_t{bearing_order(centre, far_end)} << 32U) | job;
        }
        sort_(order_.data(), order_.size(), hwy::SortAscending());
        for (const std::uint64_t key : order_) {
            const auto job = static_cast<std::uint32_t>(key);
            records_[job] = evaluate(jobs_[job]);
        }
    }

    PairRecord evaluate(const Job& job) {
        const StationPair pair = network_->stations(job.subject, job.other);
        const PairPath path = plan_path(network_->physics, pair.tx, pair.rx);
        return pair_record(*network_, pair, path, cpu::scan(network_->physics, path, scan_), job.bound_mw);
    }

    Tally reduce(int subject, const Shortlist& list) {
        const Goal goal(rules_, *network_, subject);
        Tally tally;
        tally.candidates = list.size();
        for (int i = 0; i < list.size() && !goal.stops(tally, list.bound_mw(i), list.rest_mw[i]); ++i) {
            const PairRecord pair =
                i < list.certain ? records_[list.first_job + i] : evaluate({subject, list.other(i), list.bound_mw(i)});
            tally.add(pair, network_->role);
            if (goal.lists(pair)) {
                listed_.push_back(pair);
            }
        }
        return tally;
    }

    const NetworkView* network_;
    SkipRules rules_;
    Ranker ranker_;
    cpu::ScanBuffers scan_;
    hwy::Sorter sort_;
    std::vector<Shortlist> shortlists_;
    std::vector<Job> jobs_;
    std::vector<std::uint64_t> order_; ///< A job's bearing above its number.
    std::vector<PairRecord> records_;
    std::vector<PairRecord> listed_;
};

EngineOutput run_subjects(const NetworkView& network, const EngineOptions& options) {
    constexpr int subjects_per_task = 32;
    EngineOutput output;
    output.tallies.resize(network.subject_count());
    tbb::enumerable_thread_specific<Worker> workers(network, options.rules);
    tbb::parallel_for(
        tbb::blocked_range<int>(0, network.subject_count(), subjects_per_task),
        [&](const tbb::blocked_range<int>& range) {
            workers.local().finish({range.begin(), range.end()}, output.tallies);
            options.advance(range.size());
        },
        tbb::simple_partitioner());
    for (const Worker& worker : workers) {
        output.pairs.insert(output.pairs.end(), worker.listed().begin(), worker.listed().end());
    }
    return output;
}

class CpuEngine final : public Engine {
public:
    std::string hardware() const override {
        const std::string name = cpu::instruction_set();
        return name.starts_with("AVX3") ? "AVX-512" : name;
    }

    SubjectRunner open(const NetworkView& network, const EngineOptions& options) const override {
        return [view = network, options](const Subjects& subjects) mutable {
            view.set_subjects(subjects);
            return run_subjects(view, options);
        };
    }

    Stages open_stages(const NetworkView& network, const EngineOptions& /*options*/) const override {
        const auto rankers = std::make_shared<tbb::enumerable_thread_specific<Ranker>>();
        const auto screen = [rankers, view = network](const Subjects& subjects) mutable {
            view.set_subjects(subjects);
            std::vector<std::vector<Candidate>> ranked(view.subject_count());
            tbb::parallel_for(0, view.subject_count(),
                              [&](int subject) { rankers->local().rank(view, subject, ranked[subject]); });
            return ranked;
        };
        return {screen,
                [this, physics = network.physics](const std::vector<PairPath>& paths) { return scan(physics, paths); }};
    }

    std::vector<PathShape<float>> scan(const Physics& physics, const std::vector<PairPath>& paths) const override {
        std::vector<PathShape<float>> shapes(paths.size());
        tbb::enumerable_thread_specific<cpu::ScanBuffers> buffers;
        tbb::parallel_for(std::size_t{0}, paths.size(),
                          [&](std::size_t i) { shapes[i] = cpu::scan(physics, paths[i], buffers.local()); });
        return shapes;
    }
};

} // namespace

std::unique_ptr<Engine> make_cpu_engine() { return std::make_unique<CpuEngine>(); }

} // namespace rikaku
