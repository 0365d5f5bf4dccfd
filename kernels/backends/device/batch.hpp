#pragma once

// What a device holds of the anchors that it works on together.

#include "rikaku/kernels/engine/accumulator.hpp"

namespace rikaku::device {

inline constexpr int warp_size = 32;

inline constexpr int tier_shift = 29;

/// How far one anchor has come.
struct Progress {
    int candidates; ///< The pairs that the screen has passed.
    int ranked;
    Unranked unranked;
    Depth depth;
    // Ranks below these three have been seen by the accumulator, have been evaluated, and have been asked for.
    int taken;
    int evaluated;
    int asked;
    int listed; ///< Counts the candidates whose bounds are about to be tightened.
    bool is_finished;
};

/// One pair to evaluate in this round.
struct Job {
    int slot;
    int rank;
};

/// A batch's anchors are numbered by *slot*. Each has room for as many candidates as it has peers to screen, in every
/// array by candidate. So no kernel ever runs out of room, and the host never needs to learn a count.
struct Batch {
    NetworkView network;
    int first_anchor;
    int passes;
    Span<const AnchorOutline> outlines; ///< By anchor.
    Span<const int> starts;             ///< By slot: where its candidates start. One more entry ends the last slot.
    Span<Progress> progress;            ///< By slot.

    // By candidate:
    Span<float> bounds_mw; ///< It is 0 for a peer that is out of scope, or that has been ranked.
    Span<int> peers;       ///< Each with the `Tier` of its bound above `tier_shift`.
    Span<Candidate> ranked;
    Span<double> rest_mw;
    Span<EvaluatedPair> pairs; ///< And then by pass.

    RIKAKU_HOST_DEVICE int anchor_in(int slot) const { return first_anchor + slot; }
    RIKAKU_HOST_DEVICE Range room_of(int slot) const { return {starts[slot], starts[slot + 1]}; }
    RIKAKU_HOST_DEVICE int peer_of(const Job& job) const { return ranked[starts[job.slot] + job.rank].peer(); }

    RIKAKU_HOST_DEVICE Ranking ranking_of(int slot) const {
        const Progress& own = progress[slot];
        return {ranked.data + starts[slot], rest_mw.data + starts[slot], own.ranked, own.candidates, own.unranked};
    }
};

/// One of an anchor's lists on a device.
template <class T>
class DeviceList {
public:
    RIKAKU_HOST_DEVICE DeviceList(T* items, int& size, int capacity)
        : items_(items), size_(&size), capacity_(capacity) {}

    RIKAKU_HOST_DEVICE int size() const { return *size_; }
    RIKAKU_HOST_DEVICE T* data() const { return items_; }
    RIKAKU_HOST_DEVICE T& operator[](int index) const { return items_[index]; }
    RIKAKU_HOST_DEVICE void resize(int size) const {
        require_in_kernel(size <= capacity_);
        *size_ = size;
    }
    RIKAKU_HOST_DEVICE void push_back(const T& item) const {
        resize(size() + 1);
        items_[size() - 1] = item;
    }

private:
    T* items_;
    int* size_;
    int capacity_;
};

/// The lists of one type, of all anchors of a batch.
template <class T>
struct ListStore {
    Room room;
    Span<T> items;
    Span<int> sizes; ///< By slot.

    /// `candidates` is the slot's room among the candidates.
    RIKAKU_HOST_DEVICE DeviceList<T> of(int slot, Range candidates) const {
        return {items.data + (room.fixed * slot + room.per_candidate * candidates.first), sizes[slot],
                room.fixed + room.per_candidate * candidates.size()};
    }
};

template <class Types>
struct ListStores;

/// A store for each of an accumulator's types.
template <class... Ts>
struct ListStores<TypeList<Ts...>> : ListStore<Ts>... { // NOLINT(misc-multiple-inheritance): it is a tuple.
    /// All lists of one anchor.
    struct OfSlot {
        const ListStores& stores;
        int slot;
        Range candidates;

        template <class T>
        RIKAKU_HOST_DEVICE DeviceList<T> get() const {
            return static_cast<const ListStore<T>&>(stores).of(slot, candidates);
        }
    };

    RIKAKU_HOST_DEVICE void clear(int slot) const { ((static_cast<const ListStore<Ts>&>(*this).sizes[slot] = 0), ...); }
};

} // namespace rikaku::device
