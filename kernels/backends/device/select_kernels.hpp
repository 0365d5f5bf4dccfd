#pragma once

// The kernels that screen and select. Those that take a team run one warp for each index.

#include "rikaku/kernels/backends/device/batch.hpp"
#include "rikaku/kernels/pairs/terrain_bound.hpp"

namespace rikaku::device {

template <class T>
struct MakeProbes {
    ProbePlaces places;
    Span<const T> model;
    Span<T> probes;

    RIKAKU_HOST_DEVICE void operator()(int cell) const { places.make(model[0], cell, probes[cell]); }
};

/// Measures the room that each anchor needs.
struct CountCandidates {
    NetworkView network;
    Span<AnchorOutline> outlines;
    Span<int> counts;

    RIKAKU_HOST_DEVICE void operator()(int anchor) const {
        const AnchorOutline outline = network.outline_of(anchor);
        outlines[anchor] = outline;
        counts[anchor] = network.count_to_screen(anchor, outline);
    }
};

/// Gives every candidate its rough bound. It finds the same peers as `CountCandidates` did, because that search is in
/// whole numbers. Should it ever find others, it stops the study before it writes beyond its room.
struct Screen {
    Batch batch;

    template <class Team>
    RIKAKU_HOST_DEVICE void operator()(const Team& team, int slot) const {
        const NetworkView& network = batch.network;
        const AnchorOutline own = batch.outlines[batch.anchor_in(slot)];
        const ChannelTable::Entry channel = network.channels.entries[own.station.channel];
        const Range room = batch.room_of(slot);
        const Count passed = team.merge([&](int lane) {
            Count found;
            int at = room.first;
            network.for_each_candidate_range(batch.anchor_in(slot), own, [&](Range peers) {
                require_in_kernel(at + peers.size() <= room.last);
                for (int k = lane; k < peers.size(); k += Team::size) {
                    const float coupling =
                        network.channels.coupling[channel.base + network.screen.channel[peers.first + k]];
                    const float bound_mw =
                        rough_bound_mw(network.screen, own.rough, peers.first + k, rough_coupling(coupling));
                    batch.bounds_mw[at + k] = bound_mw;
                    batch.peers[at + k] = peers.first + k;
                    found.count += bound_mw > 0 ? 1 : 0;
                }
                at += peers.size();
            });
            require_in_kernel(at == room.last);
            return found;
        });
        team.once([&] {
            batch.progress[slot] = {passed.count, 0, passed.count > 0 ? all_unranked() : Unranked{}, {0, 0}, 0, 0, 0, 0,
                                    false};
        });
    }

    struct Count {
        int count = 0;

        RIKAKU_HOST_DEVICE void merge(const Count& other) { count += other.count; }
    };
};

/// Sorts any number of candidates in place, by Batcher's bitonic network. Every comparison puts the lesser key first,
/// so the places beyond the end can be left out as if they held the greatest key.
template <class Team>
RIKAKU_HOST_DEVICE void sort_by_team(const Team& team, Candidate* candidates, int count) {
    for (int width = 2; width / 2 < count; width *= 2) {
        for (int distance = width / 2; distance > 0; distance /= 2) {
            // Each merge begins by comparing places that mirror each other.
            const int partner_bits = distance == width / 2 ? width - 1 : distance;
            for_each_index(team, (count + distance) / 2, [&](int comparison) {
                const int low = 2 * comparison - (comparison & (distance - 1));
                const int high = low ^ partner_bits;
                if (high < count && candidates[high].key < candidates[low].key) {
                    const Candidate lesser = candidates[high];
                    candidates[high] = candidates[low];
                    candidates[low] = lesser;
                }
            });
        }
    }
}

/// Ranks an anchor's candidates to the depth that the accumulator has asked for.
struct Rank {
    Batch batch;

    template <class Team>
    RIKAKU_HOST_DEVICE void operator()(const Team& team, int slot) const {
        const Progress& progress = batch.progress[slot];
        if (progress.is_finished || !batch.ranking_of(slot).falls_short_of(progress.depth)) {
            return;
        }
        do {
            const BoundBand band =
                batch.ranking_of(slot).next_band(progress.depth, batch.network.screen.bounds_terrain);
            for (int tier = 0; tier < int(band.last); ++tier) {
                tighten(team, slot, Tier(tier), band.least_mw(Tier(tier)));
            }
            take(team, slot, band);
        } while (batch.ranking_of(slot).falls_short_of(progress.depth));
        const int start = batch.starts[slot];
        const Range open{progress.asked, progress.ranked};
        sort_by_team(team, &batch.ranked[start + open.first], open.size());
        team.once([&] { sum_rests(&batch.ranked[start], open, progress.unranked.sum_mw, &batch.rest_mw[start]); });
    }

private:
    RIKAKU_HOST_DEVICE int peer_at(int at) const { return batch.peers[at] & ((1 << tier_shift) - 1); }
    RIKAKU_HOST_DEVICE bool is_above(int at, Tier tier, float least_mw) const {
        return batch.bounds_mw[at] >= max(least_mw, least_bound_mw) && batch.peers[at] >> tier_shift == int(tier);
    }

    /// The candidates are listed first, so that every lane of the warp has one to work on. The list stands in the free
    /// places behind the ranked candidates.
    template <class Team>
    RIKAKU_HOST_DEVICE void tighten(const Team& team, int slot, Tier from, float least_mw) const {
        Progress& progress = batch.progress[slot];
        const Range room = batch.room_of(slot);
        Candidate* const list = &batch.ranked[room.first + progress.ranked];
        team.once([&] { progress.listed = 0; });
        for_each_index(team, room.size(), [&](int k) {
            if (is_above(room.first + k, from, least_mw)) {
                list[atomic_add(progress.listed, 1)].key = std::uint32_t(room.first + k);
            }
        });
        const NetworkView& network = batch.network;
        const ScreenView& screen = network.screen;
        const ScreenStation& own = batch.outlines[batch.anchor_in(slot)].station;
        for_each_index(team, progress.listed, [&](int k) {
            const int at = list[k].peer();
            const ScreenStation& peer = screen.peers[peer_at(at)];
            batch.bounds_mw[at] =
                from == Tier::rough ? beam_bound_mw(screen, network.channels, own, peer, geometry_of(screen, own, peer))
                                    : terrain_bound_mw(Models(), screen, network.physics.environment.terrain.floor, own,
                                                       peer, batch.bounds_mw[at]);
            batch.peers[at] += 1 << tier_shift;
        });
    }

    template <class Team>
    RIKAKU_HOST_DEVICE void take(const Team& team, int slot, const BoundBand& band) const {
        Progress& progress = batch.progress[slot];
        const Range room = batch.room_of(slot);
        team.sync();
        Unranked left = team.merge([&](int lane) {
            Unranked part;
            for (int at = room.first + lane; at < room.last; at += Team::size) {
                if (is_above(at, band.last, band.least_mw(band.last))) {
                    batch.ranked[room.first + atomic_add(progress.ranked, 1)] =
                        Candidate::of(batch.bounds_mw[at], peer_at(at));
                    batch.bounds_mw[at] = 0;
                } else {
                    part.add(batch.bounds_mw[at]);
                }
            }
            return part;
        });
        left.sum_mw *= rounding_allowance(room.size() / Team::size + Team::size);
        team.once([&] { progress.unranked = left; });
    }
};

/// Queues the pairs that the accumulator has asked for.
struct Select {
    Batch batch;
    Span<Job> jobs;
    Span<int> job_count;  ///< One counter. It may pass the end of `jobs`; the pairs beyond wait for a later round.
    Span<int> unfinished; ///< One word, which is set if any anchor goes on. It is empty in most rounds.

    template <class Team>
    RIKAKU_HOST_DEVICE void operator()(const Team& team, int slot) const {
        Progress& progress = batch.progress[slot];
        if (!progress.is_finished && !unfinished.empty()) {
            team.once([&] { store_racing(unfinished[0], 1); });
        }
        const Range waiting{progress.evaluated, progress.asked};
        if (waiting.size() > 0) {
            const int first = team.decide([&] { return atomic_add(job_count[0], waiting.size()); });
            const int served = clamp(int(jobs.size) - first, 0, waiting.size());
            for_each_index(team, served, [&](int k) { jobs[first + k] = {slot, waiting.first + k}; });
            team.once([&] { progress.evaluated += served; });
        }
    }
};

} // namespace rikaku::device
