#pragma once

// A device's pipeline: screen, select, scan, loss, accumulate. nvcc compiles it for the GPU, and the host's compiler
// for the emulated back end. Only anchors or a map's cells go to the device, and only their counts and results come
// back.

#include "rikaku/kernels/backends/device/accumulate_kernels.hpp"
#include "rikaku/kernels/backends/device/evaluator.hpp"
#include "rikaku/kernels/backends/device/select_kernels.hpp"

#include <algorithm>
#include <numeric>

namespace rikaku::device {

template <class Platform, class Accumulator>
class Pipeline {
public:
    /// Sends the network and the accumulator's arrays to the device, where they stay.
    Pipeline(const std::shared_ptr<Platform>& device, std::shared_ptr<TerrainWindow> terrain,
             const NetworkView& network, const Accumulator& accumulator, std::optional<std::size_t> batch_bytes)
        : device_(device), evaluator_(device, std::move(terrain)), network_(network), accumulator_(accumulator),
          passes_(accumulator.passes(network.physics)), most_bytes_(batch_bytes) {
        network_.set_anchors({});
        forget_host_terrain(network_.physics);
        network_.physics.environment.terrain.floor = evaluator_.floor();
        network_buffer_ = device_->upload_spans([&](auto& visit) {
            visit_spans(network_, visit);
            accumulator_.visit_spans(visit);
            std::ranges::for_each(passes_, [&](Pass& pass) { visit(pass.tunings); });
        });
    }

    PipelineResults run(const Anchors& anchors) {
        PipelineResults results{typename Accumulator::Results()};
        const int count = anchors.count();
        // Only paths between two of a network's own masts can recur.
        if (!has_cache_ && count > 0 && !anchors.are_probes() && network_.physics.propagation.facts.shares_scans()) {
            evaluator_.add_cache(network_.screen.channel.size, device_->batch_bytes(most_bytes_));
            has_cache_ = true;
        }
        // The anchors themselves may take an eighth of the memory.
        const auto lot =
            int(clamp<std::size_t>(device_->batch_bytes(most_bytes_) / 8 / sizeof(Receiver), 1, most_jobs));
        for (int first = 0; first < count; first += lot) {
            run_lot(anchors.part({first, min(count, first + lot)}), results);
        }
        return results;
    }

private:
    using Work = Accumulation<Accumulator>;

    /// More than this fill any GPU many times over.
    static constexpr std::size_t most_jobs = std::size_t{1} << 22U;

    /// Anchors that are on the device together. They go through the pipeline in as few batches as memory allows.
    struct Lot {
        NetworkView network;
        Span<AnchorOutline> outlines;
        std::vector<std::size_t> starts; ///< The sum of the candidates before each anchor, and of them all.

        std::size_t candidates(Range anchors) const { return starts[anchors.last] - starts[anchors.first]; }
    };

    void run_lot(Anchors anchors, PipelineResults& results) {
        anchor_buffer_ =
            device_->upload_spans([&](auto& visit) { visit_spans(anchors, visit); }, std::move(anchor_buffer_));
        if (anchors.are_probes()) {
            network_.anchors_receive() ? make_probes(anchors.places, anchors.receivers)
                                       : make_probes(anchors.places, anchors.transmitters);
        }
        Lot lot{network_};
        lot.network.set_anchors(anchors);
        const int count = lot.network.anchor_count();
        const std::size_t most_of_one = count_candidates(lot);

        // A quarter of the memory is for a round's paths, and the rest for the batch.
        const auto jobs_in = [&](std::size_t bytes) {
            return clamp<std::size_t>(min(lot.starts.back(), bytes / 4 / Round::bytes_per_job), warp_size, most_jobs);
        };
        const std::size_t limit = device_->batch_bytes(most_bytes_);
        Arena arena(device_->workspace(measure(warp_size, 1, most_of_one).used(),
                                       measure(jobs_in(limit), count, lot.starts.back()).used(), limit));
        const auto fits = [&](std::size_t jobs, std::size_t some, std::size_t candidates) {
            return measure(jobs, some, candidates).fits_in(arena.capacity());
        };
        std::size_t jobs = jobs_in(fits(jobs_in(limit), count, lot.starts.back()) ? limit : arena.capacity());
        while (jobs > warp_size && !fits(jobs, 1, most_of_one)) {
            jobs = max<std::size_t>(warp_size, jobs / 2);
        }
        const Round round(arena, jobs);
        for (int first = 0; first < count;) {
            const int last = partition_point({first + 1, count}, [&](int end) {
                return fits(jobs, end + 1 - first, lot.candidates({first, end + 1}));
            });
            run_batch(lot, {first, last}, round, arena, results);
            first = last;
        }
    }

    /// `stations` holds their model, and afterwards the probes.
    template <class T>
    void make_probes(const ProbePlaces& places, Span<const T>& stations) {
        Arena measure;
        measure.take<T>(places.cells.size);
        device_->grow(probe_buffer_, measure.used());
        const Span<T> probes = Arena(probe_buffer_).take<T>(places.cells.size);
        device_->launch({int(probes.size)}, MakeProbes<T>{places, stations, probes});
        stations = probes.view();
    }

    /// Fills in the lot's outlines and starts, and returns the greatest count of one anchor.
    std::size_t count_candidates(Lot& lot) {
        const int count = lot.network.anchor_count();
        Span<int> counts;
        const auto lay_out = [&](Arena arena) {
            lot.outlines = arena.take<AnchorOutline>(count);
            counts = arena.take<int>(count);
            return arena.used();
        };
        device_->grow(outline_buffer_, lay_out({}));
        lay_out(Arena(outline_buffer_));
        device_->launch({count}, CountCandidates{lot.network, lot.outlines, counts});
        const std::vector<int> on_host = device_->download(counts);
        lot.starts.resize(count + 1);
        std::inclusive_scan(on_host.begin(), on_host.end(), lot.starts.begin() + 1, std::plus(), std::size_t{0});
        return std::ranges::max(on_host);
    }

    template <class T>
    void take_store(Arena& arena, Work& work, std::size_t anchors, std::size_t candidates) const {
        const Room room = accumulator_.room_for(std::type_identity<T>());
        static_cast<ListStore<T>&>(work.stores) = {
            room, arena.take<T>(room.fixed * anchors + room.per_candidate * candidates), arena.take<int>(anchors)};
    }

    /// A batch's memory: first what the results need, and then the rest. `spare` is set to where that rest begins,
    /// since the results are packed there once the batch is finished.
    Work lay_out_batch(Arena& arena, Arena& spare, Span<int>& starts, std::size_t anchors,
                       std::size_t candidates) const {
        Work work{{.passes = static_cast<int>(passes_.size())}, accumulator_};
        starts = arena.take<int>(anchors + 1);
        Accumulator::Results::for_each(
            [&]<class T>(std::type_identity<T>) { take_store<T>(arena, work, anchors, candidates); });
        spare = arena;
        Accumulator::Work::for_each(
            [&]<class T>(std::type_identity<T>) { take_store<T>(arena, work, anchors, candidates); });
        Batch& batch = work.batch;
        batch.starts = starts.view();
        batch.progress = arena.take<Progress>(anchors);
        batch.bounds_mw = arena.take<float>(candidates);
        batch.peers = arena.take<int>(candidates);
        batch.ranked = arena.take<Candidate>(candidates);
        batch.rest_mw = arena.take<double>(candidates);
        batch.pairs = arena.take<EvaluatedPair>(candidates * passes_.size());
        return work;
    }

    /// An arena without memory that has been asked for a round and a batch of these sizes.
    Arena measure(std::size_t jobs, std::size_t anchors, std::size_t candidates) const {
        Arena arena;
        Arena spare;
        Span<int> starts;
        [[maybe_unused]] const Round round(arena, jobs);
        lay_out_batch(arena, spare, starts, anchors, candidates);
        Accumulator::Results::for_each([&]<class T>(std::type_identity<T>) {
            Work packed{};
            Arena packing = spare;
            take_store<T>(packing, packed, anchors, candidates);
            arena.extend_to(packing.used());
        });
        return arena;
    }

    void run_batch(const Lot& lot, Range anchors, const Round& round, Arena arena, PipelineResults& results) {
        Arena spare;
        Span<int> starts;
        Work work = lay_out_batch(arena, spare, starts, anchors.size(), lot.candidates(anchors));
        Batch& batch = work.batch;
        batch.network = lot.network;
        batch.first_anchor = anchors.first;
        batch.outlines = lot.outlines.view();
        std::vector<int> on_host(starts.size);
        for (int slot = 0; slot <= anchors.size(); ++slot) {
            on_host[slot] = static_cast<int>(lot.candidates({anchors.first, anchors.first + slot}));
        }
        device_->upload(starts, on_host.data());

        const Extent slots{anchors.size()};
        device_->launch_warps(slots, Screen{batch});
        device_->launch(slots, Start<Accumulator>{work});
        do {
            device_->clear(round.job_counts);
            for (int number = 0; number < Round::rounds_per_wait; ++number) {
                const Span<int> job_count = round.job_counts.part(number, 1);
                const bool is_last = number + 1 == Round::rounds_per_wait;
                device_->launch_warps(slots, Rank{batch});
                device_->launch_warps(slots, Advance<Accumulator>{work});
                device_->launch_warps(slots, Select{batch, round.jobs, job_count,
                                                    round.job_counts.part(Round::rounds_per_wait, is_last ? 1 : 0)});
                evaluator_.evaluate(batch, passes_, round,
                                    {int(min(round.jobs.size, batch.peers.size)), job_count.view()});
            }
        } while (device_->download(round.job_counts).back() > 0);
        device_->launch_warps(slots, Finish<Accumulator>{work});
        Accumulator::Results::for_each([&]<class T>(std::type_identity<T>) {
            collect<T>(static_cast<const ListStore<T>&>(work.stores), batch, spare, results.column<T>());
        });
    }

    template <class T>
    void collect(const ListStore<T>& store, const Batch& batch, Arena spare, ResultColumn<T>& column) {
        const std::vector<int> sizes =
            store.items.empty() ? std::vector<int>(store.sizes.size) : device_->download(store.sizes);
        std::vector<int> starts(sizes.size());
        std::exclusive_scan(sizes.begin(), sizes.end(), starts.begin(), 0);
        for (const int size : sizes) {
            column.starts.push_back(column.starts.back() + size);
        }
        if (const int total = starts.back() + sizes.back(); total > 0) {
            const Span<T> packed = spare.take<T>(total);
            const Span<int> packed_starts = spare.take<int>(starts.size());
            device_->upload(packed_starts, starts.data());
            device_->launch_warps({int(sizes.size())}, Pack<T>{store, batch.starts, packed_starts.view(), packed});
            device_->download(packed, column.items);
        }
    }

    std::shared_ptr<Platform> device_;
    Evaluator<Platform> evaluator_;
    NetworkView network_; ///< On the device, without anchors.
    Accumulator accumulator_;
    std::vector<Pass> passes_;
    std::optional<std::size_t> most_bytes_;
    bool has_cache_ = false;
    Buffer network_buffer_;
    Buffer anchor_buffer_;
    Buffer probe_buffer_;
    Buffer outline_buffer_;
};

} // namespace rikaku::device
