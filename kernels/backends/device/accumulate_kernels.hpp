#pragma once

// The kernels that run an accumulator, and that gather its results for the host.

#include "rikaku/kernels/backends/device/batch.hpp"

namespace rikaku::device {

/// A batch with its accumulator and that one's lists.
template <class Accumulator>
struct Accumulation {
    using Stores = ListStores<Joined<typename Accumulator::Work, typename Accumulator::Results>>;

    Batch batch;
    Accumulator accumulator;
    Stores stores;

    RIKAKU_HOST_DEVICE Anchor<typename Stores::OfSlot> anchor_in(int slot) const {
        Progress& progress = batch.progress[slot];
        const Range room = batch.room_of(slot);
        // Rounds grow ever faster. Late rounds have few anchors, so the device has threads to spare for pairs that will
        // prove needless, and every round costs launches.
        const int taken = progress.evaluated;
        const int round_size = taken < 32 ? max(8, taken / 2) : taken * (taken < 128 ? 1 : 3);
        return {batch.network,
                batch.anchor_in(slot),
                batch.ranking_of(slot),
                {progress.taken, progress.evaluated},
                batch.pairs.data + std::ptrdiff_t{room.first} * batch.passes,
                batch.passes,
                round_size,
                {stores, slot, room},
                &progress.depth};
    }
};

template <class Accumulator>
struct Start {
    Accumulation<Accumulator> work;

    RIKAKU_HOST_DEVICE void operator()(int slot) const {
        work.stores.clear(slot);
        work.batch.progress[slot].depth = work.accumulator.start(work.anchor_in(slot));
    }
};

/// Shows an anchor its fresh pairs, once it has all that it asked for.
template <class Accumulator>
struct Advance {
    Accumulation<Accumulator> work;

    template <class Team>
    RIKAKU_HOST_DEVICE void operator()(const Team& team, int slot) const {
        Progress& progress = work.batch.progress[slot];
        if (progress.is_finished || progress.evaluated < progress.asked) {
            return;
        }
        const int wanted = work.accumulator.advance(team, work.anchor_in(slot));
        team.once([&] {
            progress.taken = progress.evaluated;
            progress.asked += max(0, wanted);
            progress.is_finished = wanted == 0;
        });
    }
};

template <class Accumulator>
struct Finish {
    Accumulation<Accumulator> work;

    template <class Team>
    RIKAKU_HOST_DEVICE void operator()(const Team& team, int slot) const {
        work.accumulator.finish(team, work.anchor_in(slot));
    }
};

/// Copies the anchors' lists of one type close together.
template <class T>
struct Pack {
    ListStore<T> store;
    Span<const int> candidate_starts;
    Span<const int> packed_starts;
    Span<T> packed;

    template <class Team>
    RIKAKU_HOST_DEVICE void operator()(const Team& team, int slot) const {
        const DeviceList<T> list = store.of(slot, {candidate_starts[slot], candidate_starts[slot + 1]});
        team.each([&](int lane) {
            for (int k = lane; k < list.size(); k += Team::size) {
                packed[packed_starts[slot] + k] = list[k];
            }
        });
    }
};

} // namespace rikaku::device
