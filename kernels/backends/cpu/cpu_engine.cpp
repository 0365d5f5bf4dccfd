#include "rikaku/kernels/backends/backends.hpp"
#include "rikaku/kernels/backends/cpu/vector_kernels.hpp"

#include <hwy/contrib/sort/vqsort.h>
#include <tbb/blocked_range.h>
#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

namespace rikaku {
namespace {

/// One thread's pipeline. It finishes a receiver before it starts the next, so all its data stay in cache.
class Worker {
public:
    Tally finish_receiver(const NetworkView& network, const SkipRules& rules, int receiver) {
        const Receiver& rx = network.receivers[receiver];
        const Goal goal(rules, rx.limits);
        Tally tally;
        tally.candidates = cpu::screen(network, receiver, screened_);
        rank_candidates(tally.candidates);
        for (int i = 0; i < tally.candidates; ++i) {
            const float bound_mw = bound_at(i);
            if (goal.is_met(tally, bound_mw, rest_mw_[i])) {
                tally.skipped_mw = rest_mw_[i];
                break;
            }
            const Transmitter& tx = network.transmitters[static_cast<std::uint32_t>(ranked_[i])];
            const PairPath path = plan_path(network.physics, tx, rx);
            const PairRecord pair =
                pair_record(network, tx, rx, path, cpu::scan(network.physics, path, scan_), bound_mw);
            tally.add(pair);
            if (goal.lists(pair)) {
                listed_.push_back(pair);
            }
        }
        return tally;
    }

    const std::vector<PairRecord>& listed() const { return listed_; }

private:
    float bound_at(int index) const { return bound_of_rank(static_cast<std::uint32_t>(ranked_[index] >> 32U)); }

    void rank_candidates(int count) {
        ranked_.resize(count);
        rest_mw_.resize(count);
        for (int i = 0; i < count; ++i) {
            ranked_[i] = (std::uint64_t{rank_of_bound(screened_.bounds_mw[i])} << 32U) |
                         static_cast<std::uint32_t>(screened_.transmitters[i]);
        }
        sort_(ranked_.data(), ranked_.size(), hwy::SortAscending());
        double rest_mw = 0;
        for (int i = count - 1; i >= 0; --i) {
            rest_mw += bound_at(i);
            rest_mw_[i] = rest_mw;
        }
    }

    cpu::ScreenBuffers screened_;
    cpu::ScanBuffers scan_;
    hwy::Sorter sort_;
    std::vector<std::uint64_t> ranked_; ///< The bound's rank above the transmitter's index.
    std::vector<double> rest_mw_;
    std::vector<PairRecord> listed_;
};

class CpuEngine final : public Engine {
public:
    std::string hardware() const override {
        const std::string name = cpu::instruction_set();
        return name.starts_with("AVX3") ? "AVX-512" : name;
    }

    EngineOutput run(const NetworkView& network, const EngineOptions& options) const override {
        constexpr int receivers_per_task = 16;
        EngineOutput output;
        output.tallies.resize(network.receivers.size);
        tbb::enumerable_thread_specific<Worker> workers;
        tbb::parallel_for(
            tbb::blocked_range<int>(0, static_cast<int>(network.receivers.size), receivers_per_task),
            [&](const tbb::blocked_range<int>& range) {
                Worker& worker = workers.local();
                for (int receiver = range.begin(); receiver < range.end(); ++receiver) {
                    output.tallies[receiver] = worker.finish_receiver(network, options.rules, receiver);
                }
                options.advance(range.size());
            },
            tbb::simple_partitioner());
        for (const Worker& worker : workers) {
            output.pairs.insert(output.pairs.end(), worker.listed().begin(), worker.listed().end());
        }
        return output;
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
