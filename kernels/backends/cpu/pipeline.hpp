#pragma once

// The CPU's pipeline: screen, select, scan, loss, accumulate.

#include "rikaku/kernels/backends/cpu/evaluator.hpp"
#include "rikaku/kernels/backends/cpu/host_lists.hpp"
#include "rikaku/kernels/backends/cpu/shortlist.hpp"
#include "rikaku/kernels/backends/results.hpp"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

namespace rikaku::cpu {

/// So many neighbouring anchors go through the pipeline together, in one oneTBB task.
inline constexpr int group_size = 32;

template <class Owners, class ListOf>
std::size_t total_size(const Owners& owners, const ListOf& list_of) {
    std::size_t total = 0;
    for (const auto& owner : owners) {
        total += list_of(owner).size();
    }
    return total;
}

/// One thread's pipeline. In each round, every anchor of its group that is not finished has some more pairs evaluated.
template <class Accumulator>
class Worker {
public:
    /// The arguments must outlive it.
    Worker(const Accumulator& accumulator, const std::vector<Pass>& passes, const SharedScanCache& cache)
        : accumulator_(&accumulator), passes_(static_cast<int>(passes.size())), evaluator_(passes, cache) {}

    /// Adds the results of the anchors, in their order.
    void run(const NetworkView& network, Anchors anchors, PipelineResults& results) {
        if (anchors.are_probes()) {
            network.anchors_receive() ? make_probes(anchors.places, anchors.receivers, receivers_)
                                      : make_probes(anchors.places, anchors.transmitters, transmitters_);
        }
        network_ = network;
        network_.set_anchors(anchors);
        const std::span<Slot> group = std::span(slots_).first(anchors.count());
        jobs_.clear();
        for (int index = 0; Slot & slot : group) {
            start(slot, index++);
            advance(slot);
        }
        while (!jobs_.empty()) {
            evaluator_.evaluate(network_, jobs_, network_.anchor_station(0).site, sort_);
            jobs_.clear();
            for (Slot& slot : group) {
                if (slot.fresh.size() > 0) {
                    advance(slot);
                }
            }
        }
        Accumulator::Results::for_each([&]<class T>(std::type_identity<T>) {
            const auto list_of = [](const Slot& slot) { return std::span(std::get<std::vector<T>>(slot.lists)); };
            ResultColumn<T>& column = results.column<T>();
            column.reserve(group.size(), total_size(group, list_of));
            for (const Slot& slot : group) {
                column.add_anchor(list_of(slot));
            }
        });
    }

private:
    using Lists = HostLists<Joined<typename Accumulator::Work, typename Accumulator::Results>>;

    /// One anchor on its way. It is finished when `fresh` is empty.
    struct Slot {
        int index = 0;
        Shortlist shortlist;
        Depth depth{};
        Range fresh;
        std::vector<EvaluatedPair> pairs;
        typename Lists::Storage lists; // NOLINT(readability-redundant-typename): GCC 12 needs it.
    };

    /// `stations` holds their model, and afterwards the probes.
    template <class T>
    static void make_probes(const ProbePlaces& places, Span<const T>& stations, std::array<T, group_size>& probes) {
        for (int cell = 0; cell < int(places.cells.size); ++cell) {
            places.make(stations[0], cell, probes[cell]);
        }
        stations = span_of(probes).part(0, places.cells.size);
    }

    Anchor<Lists> view_of(Slot& slot) const {
        // An anchor that has needed many pairs will need more, and a round of one pair would leave the lanes empty.
        const int round_size = max(1, slot.fresh.last / 12);
        return {network_,      slot.index, slot.shortlist.ranking(), slot.fresh, slot.pairs.data(), passes_, round_size,
                {&slot.lists}, &slot.depth};
    }

    /// Screening is not worth its time for a transmitter with one peer, if that peer is evaluated in any case.
    bool takes_only_peer(int index) const {
        return network_.physics.tests_sight && !network_.anchors_receive() && network_.receivers.size == 1 &&
               network_.channels.in_scope(network_.anchor_station(index).channel, network_.peer_station(0).channel);
    }

    void start(Slot& slot, int index) {
        slot.index = index;
        slot.fresh = {};
        Lists{&slot.lists}.clear();
        if (takes_only_peer(index)) {
            slot.shortlist.fill_with_only_peer();
        } else {
            slot.shortlist.fill(network_, index);
        }
        slot.depth = accumulator_->start(view_of(slot));
        slot.shortlist.reach(slot.depth, 0, sort_);
    }

    void advance(Slot& slot) {
        int wanted = 0;
        while ((wanted = accumulator_->advance(Solo(), view_of(slot))) == ranks_first) {
            slot.fresh.first = slot.fresh.last;
            slot.shortlist.reach(slot.depth, slot.fresh.last, sort_);
        }
        slot.fresh = {slot.fresh.last, slot.fresh.last + wanted};
        if (wanted == 0) {
            accumulator_->finish(Solo(), view_of(slot));
            return;
        }
        slot.pairs.resize(max(slot.pairs.size(), std::size_t(slot.fresh.last) * passes_));
        const Ranking ranking = slot.shortlist.ranking();
        for (int rank = slot.fresh.first; rank < slot.fresh.last; ++rank) {
            jobs_.push_back({slot.index, ranking.peer(rank), &slot.pairs[std::size_t(rank) * passes_]});
        }
    }

    NetworkView network_{};
    std::array<Transmitter, group_size> transmitters_{}; ///< These two hold a group of probes.
    std::array<Receiver, group_size> receivers_{};
    const Accumulator* accumulator_;
    int passes_;
    Evaluator evaluator_;
    hwy::Sorter sort_;
    std::array<Slot, group_size> slots_;
    std::vector<Evaluator::Job> jobs_;
};

/// Its workers keep their memory from one call to the next.
template <class Accumulator>
class Pipeline {
public:
    Pipeline(const NetworkView& network, const Accumulator& accumulator, std::shared_ptr<const SharedScanCache> cache)
        : network_(network), accumulator_(accumulator), passes_(accumulator.passes(network.physics)),
          cache_(std::move(cache)), workers_(std::cref(accumulator_), std::cref(passes_), std::cref(*cache_)) {}

    PipelineResults run(const Anchors& anchors) {
        const int count = anchors.count();
        PipelineResults all{typename Accumulator::Results()};
        std::vector<PipelineResults> groups((count + group_size - 1) / group_size, all);
        tbb::parallel_for(
            0, static_cast<int>(groups.size()),
            [&](int group) {
                workers_.local().run(network_, anchors.part({group * group_size, min(count, (group + 1) * group_size)}),
                                     groups[group]);
            },
            tbb::simple_partitioner());

        Accumulator::Results::for_each([&]<class T>(std::type_identity<T>) {
            const auto items_of = [](const PipelineResults& group) { return std::span(group.column<T>().items); };
            all.column<T>().reserve(count, total_size(groups, items_of));
            for (const PipelineResults& group : groups) {
                all.column<T>().append(group.column<T>());
            }
        });
        return all;
    }

private:
    NetworkView network_;
    Accumulator accumulator_;
    std::vector<Pass> passes_;
    std::shared_ptr<const SharedScanCache> cache_;
    tbb::enumerable_thread_specific<Worker<Accumulator>> workers_;
};

} // namespace rikaku::cpu
