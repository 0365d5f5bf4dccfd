#include "rikaku/kernels/backends/backends.hpp"
#include "rikaku/kernels/backends/cpu/loss_batch.hpp"
#include "rikaku/kernels/backends/cpu/shared_scan_cache.hpp"
#include "rikaku/kernels/backends/cpu/shortlist.hpp"
#include "rikaku/kernels/base/errors.hpp"

#include <hwy/targets.h>
#include <tbb/blocked_range.h>
#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <mutex>

namespace rikaku {
namespace {

using cpu::batch_size;

/// One thread's pipeline, for a few neighbouring anchors at a time. In each round, every anchor that is not finished
/// has its next pairs evaluated.
class Worker {
public:
    Worker(const NetworkView& network, const SkipRules& rules, const cpu::SharedScanCache& memory)
        : network_(&network), rules_(rules), memory_(&memory) {}

    void finish(Range anchors, std::vector<InterferenceSum>& sums) {
        shortlists_.resize(max<std::size_t>(shortlists_.size(), anchors.size()));
        open_.clear();
        for (int anchor = anchors.first; anchor < anchors.last; ++anchor) {
            select(anchor, shortlists_[anchor - anchors.first], sums[anchor]);
        }
        while (!open_.empty()) {
            evaluate_jobs(network_->anchor_station(anchors.first).site);
            jobs_.clear();
            std::vector<OpenAnchor> taking = std::exchange(open_, {});
            for (OpenAnchor& open : taking) {
                if (!reduce(open)) {
                    open_.push_back(open);
                }
            }
        }
    }

    const std::vector<PairRecord>& listed() const { return listed_; }

private:
    struct Job {
        int anchor;
        Candidate candidate;
    };

    struct OpenAnchor {
        int anchor;
        Goal goal;
        cpu::Shortlist* list;
        InterferenceSum* sum;
        Range jobs; ///< Of this round.
    };

    void select(int anchor, cpu::Shortlist& list, InterferenceSum& sum) {
        constexpr double first_band_ratio = 10;
        // A map's transmitting probes all have the same goal.
        const bool has_new_goal = !goal_ || network_->anchors_receive();
        OpenAnchor open{anchor, has_new_goal ? goal_.emplace(rules_, *network_, anchor) : *goal_, &list, &sum};
        if (rules_.exhaustive && !network_->anchors_receive() && network_->receivers.size == 1 &&
            network_->channels.in_scope(network_->anchor_station(anchor).channel, network_->peer_station(0).channel)) {
            list.fill_with_only_station();
        } else {
            list.fill(*network_, anchor, float(min(open.goal.certain_mw() / first_band_ratio, 1e38)), sort_);
        }
        sum.candidates = list.size();
        if (!is_finished(open)) {
            const auto is_certain = [&](const Candidate& candidate) {
                return open.goal.must_evaluate(candidate.bound_mw());
            };
            add_jobs(open,
                     static_cast<int>(std::ranges::partition_point(list.ranked(), is_certain) - list.ranked().begin()));
            open_.push_back(open);
        }
    }

    bool is_finished(const OpenAnchor& open) const {
        const int next = open.sum->taken;
        if (next == open.list->size()) {
            return true;
        }
        open.list->reach(next, sort_);
        return open.goal.stops(*open.sum, open.list->ranked()[next].bound_mw(), open.list->rest_mw(next));
    }

    void add_jobs(OpenAnchor& open, int wanted) {
        const int first = open.sum->taken;
        const int count = clamp(wanted, 1, static_cast<int>(open.list->ranked().size()) - first);
        open.jobs = {static_cast<int>(jobs_.size()), static_cast<int>(jobs_.size()) + count};
        for (int i = first; i < first + count; ++i) {
            jobs_.push_back({open.anchor, open.list->ranked()[i]});
        }
    }

    /// Sweeps once round the compass, so that each path finds most of its terrain in the cache.
    void evaluate_jobs(const Site& centre) {
        order_.resize(jobs_.size());
        records_.resize(jobs_.size());
        for (std::size_t job = 0; job < jobs_.size(); ++job) {
            const Site& far_end = network_->peer_station(jobs_[job].candidate.other()).site;
            order_[job] = (std::uint64_t{bearing_order(centre, far_end)} << 32U) | job;
        }
        cpu::sort_keys(order_, sort_);
        for (std::size_t first = 0; first < order_.size(); first += batch_size) {
            evaluate_batch(std::span(order_).subspan(first, min<std::size_t>(batch_size, order_.size() - first)));
        }
    }

    void evaluate_batch(std::span<const std::uint64_t> keys) {
        const Physics& physics = network_->physics;
        const auto stations_of = [&](std::size_t i) {
            const Job& job = jobs_[static_cast<std::uint32_t>(keys[i])];
            return network_->stations(job.anchor, job.candidate.other());
        };
        for (std::size_t i = 0; i < keys.size(); ++i) {
            paths_[i] = plan_path(physics, stations_of(i).tx, stations_of(i).rx);
        }
        memory_->scan(physics, std::span(paths_).first(keys.size()), scan_, shapes_.data());
        losses_.clear();
        for (std::size_t i = 0; i < keys.size(); ++i) {
            losses_.add(physics, stations_of(i).tx, paths_[i], shapes_[i]);
        }
        losses_.work_out(physics.propagation.time);
        for (std::size_t i = 0; i < keys.size(); ++i) {
            const auto job = static_cast<std::uint32_t>(keys[i]);
            records_[job] = pair_record(*network_, stations_of(i), paths_[i], shapes_[i],
                                        jobs_[job].candidate.bound_mw(), losses_.loss_of(i));
        }
    }

    /// Takes the round's pairs up to where the anchor is finished, and says whether it is.
    bool reduce(OpenAnchor& open) {
        for (int job = open.jobs.first; job < open.jobs.last; ++job) {
            open.sum->add(records_[job], network_->role);
            if (open.goal.lists(records_[job])) {
                listed_.push_back(records_[job]);
            }
            if (is_finished(open)) {
                return true;
            }
        }
        // One that has needed many will need more, and a round of one pair would leave the lanes empty.
        add_jobs(open, open.sum->taken / 12);
        return false;
    }

    const NetworkView* network_;
    SkipRules rules_;
    const cpu::SharedScanCache* memory_;
    std::optional<Goal> goal_;
    cpu::ScanBuffers scan_;
    hwy::Sorter sort_;
    std::vector<cpu::Shortlist> shortlists_;
    std::vector<OpenAnchor> open_;
    std::vector<Job> jobs_;
    std::vector<std::uint64_t> order_; ///< A job's bearing above its number.
    std::vector<PairRecord> records_;
    std::vector<PairRecord> listed_;
    std::array<PairPath, batch_size> paths_;
    std::array<PathShape<float>, batch_size> shapes_{};
    cpu::LossBatch losses_;
};

EngineOutput run_anchors(const NetworkView& network, const EngineOptions& options, const cpu::SharedScanCache& memory) {
    constexpr int anchors_per_task = 32;
    EngineOutput output;
    output.sums.resize(network.anchor_count());
    tbb::enumerable_thread_specific<Worker> workers(std::cref(network), options.rules, std::cref(memory));
    tbb::parallel_for(
        tbb::blocked_range<int>(0, network.anchor_count(), anchors_per_task),
        [&](const tbb::blocked_range<int>& range) {
            workers.local().finish({range.begin(), range.end()}, output.sums);
            options.advance(range.size());
        },
        tbb::simple_partitioner());
    for (const Worker& worker : workers) {
        output.pairs.insert(output.pairs.end(), worker.listed().begin(), worker.listed().end());
    }
    return output;
}

std::vector<PathShape<float>> scan_all(const Physics& physics, std::span<const PairPath> paths,
                                       const cpu::SharedScanCache& memory) {
    std::vector<PathShape<float>> shapes(paths.size());
    tbb::enumerable_thread_specific<cpu::ScanBuffers> buffers;
    tbb::parallel_for(std::size_t{0}, paths.size(), std::size_t{batch_size}, [&](std::size_t first) {
        memory.scan(physics, paths.subspan(first, min<std::size_t>(batch_size, paths.size() - first)), buffers.local(),
                    &shapes[first]);
    });
    return shapes;
}

/// RIKAKU_SIMD keeps a process from the wider instruction sets, for comparing them or for equal bits on unequal nodes.
void limit_instruction_sets() {
    const char* const text = std::getenv("RIKAKU_SIMD"); // NOLINT(concurrency-mt-unsafe): nothing here sets any.
    const std::string widest = text == nullptr ? "" : text;
    if (widest == "avx2" || widest == "sse4") {
        hwy::DisableTargets((widest == "avx2" ? HWY_AVX2 : HWY_SSE4) - 1);
    } else if (!widest.empty()) {
        throw InputError("RIKAKU_SIMD is \"" + widest + "\"; it must be avx2 or sse4, or not be set");
    }
}

class CpuEngine final : public Engine {
public:
    std::string hardware() const override {
        const std::string name = cpu::instruction_set();
        return name.starts_with("AVX3") ? "AVX-512" : name;
    }

    bool loses_in_lanes() const override { return true; }

    AnchorRunner open(const NetworkView& network, const EngineOptions& options) const override {
        return [view = network, options, memory = memory_for(network)](const Anchors& anchors) mutable {
            view.set_anchors(anchors);
            return run_anchors(view, options, *memory);
        };
    }

    Stages open_stages(const NetworkView& network, const EngineOptions& /*options*/) const override {
        using Ranker = std::pair<cpu::Shortlist, hwy::Sorter>;
        const auto rankers = std::make_shared<tbb::enumerable_thread_specific<Ranker>>();
        const auto screen = [rankers, view = network](const Anchors& anchors) mutable {
            view.set_anchors(anchors);
            std::vector<std::vector<Candidate>> ranked(view.anchor_count());
            tbb::parallel_for(0, view.anchor_count(), [&](int anchor) {
                auto& [list, sort] = rankers->local();
                list.fill(view, anchor, 0, sort);
                ranked[anchor] = list.ranked();
            });
            return ranked;
        };
        return {screen, [physics = network.physics, memory = memory_for(network)](const std::vector<PairPath>& paths) {
                    return scan_all(physics, paths, *memory);
                }};
    }

    std::vector<PathShape<float>> scan(const Physics& physics, const std::vector<PairPath>& paths) const override {
        return scan_all(physics, paths, cpu::SharedScanCache(physics, 1));
    }

private:
    /// Runners that are open together share one. It ends with the last of them, and so before its terrain.
    std::shared_ptr<const cpu::SharedScanCache> memory_for(const NetworkView& network) const {
        const std::scoped_lock lock(mutex_);
        std::shared_ptr<const cpu::SharedScanCache> memory = memory_.lock();
        if (!memory || !memory->serves(network.physics)) {
            memory_ = memory =
                std::make_shared<cpu::SharedScanCache>(network.physics, scan_cache_slots(network.screen.channel.size));
        }
        return memory;
    }

    mutable std::mutex mutex_;
    mutable std::weak_ptr<const cpu::SharedScanCache> memory_;
};

} // namespace

std::unique_ptr<Engine> make_cpu_engine() {
    static std::once_flag once;
    std::call_once(once, limit_instruction_sets);
    return std::make_unique<CpuEngine>();
}

} // namespace rikaku
