#pragma once

// The kernels that screen and select. Those that take a team run one warp for each index.

#include "rikaku/kernels/backends/device/batch.hpp"

namespace rikaku::device {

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

/// Bounds every candidate. It finds the same peers as `CountCandidates` did, because that search is in whole numbers.
/// Should it ever find others, it stops the study before it writes beyond its room.
struct Screen {
    Batch batch;

    template <class Team>
    RIKAKU_HOST_DEVICE void operator()(const Team& team, int slot) const {
        const NetworkView& network = batch.network;
        const AnchorOutline own = batch.outlines[batch.anchor_in(slot)];
        const Range room = batch.room_of(slot);
        const Count passed = team.merge([&](int lane) {
            Count found;
            int at = room.first;
            network.for_each_candidate_range(batch.anchor_in(slot), own, [&](Range peers) {
                require_in_kernel(at + peers.size() <= room.last);
                for (int k = lane; k < peers.size(); k += Team::size) {
                    const auto bound_mw =
                        interference_bound_mw<float>(network.screen, network.channels, own.station, peers.first + k);
                    batch.bounds_mw[at + k] = bound_mw;
                    batch.peers[at + k] = peers.first + k;
                    found.count += bound_mw > 0 ? 1 : 0;
                }
                at += peers.size();
            });
            require_in_kernel(at == room.last);
            return found;
        });
        team.once([&] { batch.progress[slot] = {passed.count, 0, {}, {0, 0}, 0, 0, 0, false, false}; });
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

/// Sorts as many of an anchor's candidates as the accumulator has asked for, and queues them for this round.
struct Select {
    Batch batch;
    Span<Job> jobs;
    Span<int> job_count; ///< One counter. It may pass the end of `jobs`; the pairs beyond wait for a later round.

    template <class Team>
    RIKAKU_HOST_DEVICE void operator()(const Team& team, int slot) const {
        Progress& progress = batch.progress[slot];
        if (progress.is_finished) {
            return;
        }
        while (!progress.has_first_band || batch.ranking_of(slot).falls_short_of(progress.depth, progress.asked)) {
            add_band(team, slot,
                     progress.has_first_band ? batch.ranking_of(slot).next_band_mw() : progress.depth.least_bound_mw);
        }
        const Range waiting{progress.evaluated, progress.asked};
        if (waiting.size() > 0) {
            const int first = team.decide([&] { return atomic_add(job_count[0], waiting.size()); });
            const int served = clamp(int(jobs.size) - first, 0, waiting.size());
            for_each_index(team, served, [&](int k) { jobs[first + k] = {slot, waiting.first + k}; });
            team.once([&] { progress.evaluated += served; });
        }
    }

private:
    template <class Team>
    RIKAKU_HOST_DEVICE void add_band(const Team& team, int slot, float least_mw) const {
        Progress& progress = batch.progress[slot];
        const Range room = batch.room_of(slot);
        Candidate* const ranked = batch.ranked.data + room.first;
        const int first = progress.ranked;
        team.sync();
        Unranked left = team.merge([&](int lane) {
            Unranked part;
            for (int at = room.first + lane; at < room.last; at += Team::size) {
                if (const float bound_mw = batch.bounds_mw[at]; bound_mw > 0 && bound_mw >= least_mw) {
                    ranked[atomic_add(progress.ranked, 1)] = Candidate::of(bound_mw, batch.peers[at]);
                    batch.bounds_mw[at] = 0;
                } else if (bound_mw > 0) {
                    part.add(bound_mw);
                }
            }
            return part;
        });
        left.sum_mw *= rounding_allowance(room.size() / Team::size + Team::size);
        team.sync();
        const Range band{first, progress.ranked};
        sort_by_team(team, ranked + band.first, band.size());
        team.once([&] {
            sum_rests(ranked, band, left.sum_mw, batch.rest_mw.data + room.first);
            progress.unranked = left;
            progress.has_first_band = true;
        });
    }
};

} // namespace rikaku::device
