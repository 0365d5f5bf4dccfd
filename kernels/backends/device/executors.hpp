#pragma once

// The bodies of the device pipeline's kernels. Those that take a team run one warp for each index.

#include "rikaku/kernels/engine/interference_sum.hpp"
#include "rikaku/kernels/engine/scan_cache.hpp"
#include "rikaku/kernels/profile/warp_profile.hpp"

#include <atomic>
#include <cstdint>

namespace rikaku::device {

inline constexpr int warp_size = 32;

/// Candidates sort by this: the anchor's place in the batch, above the rank of the pair's bound.
using CandidateKey = std::uint64_t;

RIKAKU_HOST_DEVICE inline int anchor_of(CandidateKey key) { return static_cast<int>(key >> 32U); }
RIKAKU_HOST_DEVICE inline float bound_of(CandidateKey key) { return bound_of_rank(static_cast<std::uint32_t>(key)); }

struct InScope {
    RIKAKU_HOST_DEVICE bool operator()(CandidateKey key) const { return bound_of(key) > 0; }
};

struct IsSet {
    RIKAKU_HOST_DEVICE bool operator()(std::uint8_t mark) const { return mark != 0; }
};

struct CountCandidates {
    NetworkView network;
    Span<int> counts;

    RIKAKU_HOST_DEVICE void operator()(int anchor) const {
        int count = 0;
        network.for_each_candidate_range(anchor, [&](Range range) { count += range.size(); });
        counts[anchor] = count;
    }
};

/// One of the threads' values stands, and it does not matter which.
RIKAKU_HOST_DEVICE inline void store_racing(int& place, int value) {
#ifdef __CUDA_ARCH__
    atomicExch(&place, value);
#else
    std::atomic_ref(place).store(value, std::memory_order_relaxed);
#endif
}

/// Bounds every candidate. It stays within the room that `CountCandidates` measured, and reports any other count.
struct Screen {
    NetworkView network;
    int first_anchor;
    Span<const int> offsets;
    Span<CandidateKey> keys;
    Span<int> others;
    Span<int> has_miscounted; ///< One flag.

    template <class Team>
    RIKAKU_HOST_DEVICE void operator()(const Team& team, int index) const {
        const ScreenStation own = network.screen_anchor(first_anchor + index);
        int offset = offsets[index];
        network.for_each_candidate_range(first_anchor + index, [&](Range range) {
            team.each([&](int lane) {
                for (int k = lane; k < min(range.size(), offsets[index + 1] - offset); k += Team::size) {
                    const int at = range.first + k;
                    const auto bound_mw = interference_bound_mw<float>(network.screen, network.channels, own, at);
                    keys[offset + k] = (static_cast<CandidateKey>(index) << 32U) | rank_of_bound(bound_mw);
                    others[offset + k] = at;
                }
            });
            offset += range.size();
        });
        if (offset != offsets[index + 1]) {
            store_racing(has_miscounted[0], 1);
        }
    }
};

/// A batch of anchors after the screen and the sort.
struct Batch {
    NetworkView network;
    SkipRules rules;
    int first_anchor;
    Span<const CandidateKey> keys;
    Span<const int> others;
    Span<double> rest_mw; ///< For each candidate, the sum of its bound and its anchor's weaker ones.

    // For each anchor:
    Span<int> first_candidate;
    Span<InterferenceSum> sums;
    Span<int> wanted;     ///< How many candidates the next round evaluates; 0 once it is finished.
    Span<int> first_pair; ///< Where the round keeps them.

    RIKAKU_HOST_DEVICE Goal goal_of(int index) const { return {rules, network, first_anchor + index}; }

    RIKAKU_HOST_DEVICE StationPair stations_of(int candidate) const {
        return network.stations(first_anchor + anchor_of(keys[candidate]), others[candidate]);
    }

    /// Whether a anchor needs no more than the candidates that it has taken.
    RIKAKU_HOST_DEVICE bool finishes(int index, const Goal& goal, InterferenceSum& sum) const {
        const int next = first_candidate[index] + sum.taken;
        return sum.taken == sum.candidates || goal.stops(sum, bound_of(keys[next]), rest_mw[next]);
    }

    /// The candidate that a round's pair stands for.
    RIKAKU_HOST_DEVICE int candidate_of(int pair) const {
        const int index = partition_point({0, int(sums.size)}, [&](int i) { return first_pair[i] <= pair; }) - 1;
        return first_candidate[index] + sums[index].taken + pair - first_pair[index];
    }
};

/// A round evaluates some pairs on speculation, since a anchor cannot know beforehand where it will stop.
inline constexpr int least_round = 8;

struct Select {
    Batch batch;

    RIKAKU_HOST_DEVICE void operator()(int index) const {
        const Range all{0, int(batch.keys.size)};
        const Range own{partition_point(all, [&](int i) { return anchor_of(batch.keys[i]) < index; }),
                        partition_point(all, [&](int i) { return anchor_of(batch.keys[i]) <= index; })};
        double rest_mw = 0;
        for (int i = own.last - 1; i >= own.first; --i) {
            rest_mw += bound_of(batch.keys[i]);
            batch.rest_mw[i] = rest_mw;
        }
        const Goal goal = batch.goal_of(index);
        const int certain = partition_point(own, [&](int i) { return goal.must_evaluate(bound_of(batch.keys[i])); });
        InterferenceSum sum;
        sum.candidates = own.size();
        batch.first_candidate[index] = own.first;
        batch.wanted[index] =
            batch.finishes(index, goal, sum) ? 0 : min(own.size(), max(certain - own.first, least_round));
        batch.sums[index] = sum;
    }
};

struct Plan {
    Batch batch;
    int first_pair;
    Span<PairPath> paths;

    RIKAKU_HOST_DEVICE void operator()(int index) const {
        const StationPair pair = batch.stations_of(batch.candidate_of(first_pair + index));
        paths[index] = plan_path(batch.network.physics, pair.tx, pair.rx);
    }
};

/// The table of known shapes. It needs no lock, since each step is a launch of its own.
struct Recollection {
    enum class Step : std::uint8_t {
        recall, ///< Before the scan: takes the known shapes, and has each other path claim its slot.
        keep,   ///< After it: the path whose claim stood stores its shape.
    };

    Step step;
    Span<CachedScan> known;
    Span<int> claims;
    Span<PairPath> paths;
    Span<PathShape<float>> shapes;

    RIKAKU_HOST_DEVICE void operator()(int index) const {
        PairPath& path = paths[index];
        if (!path.may_recur || path.is_known) {
            return;
        }
        const PathKey key = path_key(path);
        const std::uint32_t slot = key.slot(known.size);
        if (step == Step::keep) {
            if (claims[slot] == index) {
                known[slot] = {key, shapes[index]};
            }
        } else if (known[slot].key == key) {
            path.is_known = true;
            shapes[index] = known[slot].shape;
        } else {
            store_racing(claims[slot], index);
        }
    }
};

struct ScanP452 {
    TerrainView terrain;
    bool with_beta;
    Span<const PairPath> paths;
    Span<PathShape<float>> shapes;

    template <class Team>
    RIKAKU_HOST_DEVICE void operator()(const Team& team, int index) const {
        const PairPath& path = paths[index];
        if (path.is_known) {
            return;
        }
        const PathShape<float> shape =
            path.needs_scan() ? scan_p452(WarpProfile<Team>(team, terrain, path.track, path.ends.distance_km),
                                          path.scanned_ends(), with_beta)
                              : open_shape(path.ends);
        team.each([&](int lane) {
            if (lane == 0) {
                shapes[index] = shape;
            }
        });
    }
};

/// The search for valleys walks a profile in order, so this model takes one thread for each path.
struct ScanRidges {
    TerrainView terrain;
    int max_ridges;
    Span<const PairPath> paths;
    Span<PathShape<float>> shapes;

    RIKAKU_HOST_DEVICE void operator()(int index) const {
        const PairPath& path = paths[index];
        shapes[index] = path.needs_scan()
                            ? scan_ridges(WarpProfile<Solo>({}, terrain, path.track, path.ends.distance_km), path.ends,
                                          path.wavelength_m, max_ridges)
                            : open_shape(path.ends);
    }
};

struct Loss {
    Batch batch;
    int first_pair;
    Span<const PairPath> paths;
    Span<const PathShape<float>> shapes;
    Span<PairRecord> pairs;

    RIKAKU_HOST_DEVICE void operator()(int index) const {
        const int candidate = batch.candidate_of(first_pair + index);
        pairs[first_pair + index] = pair_record(batch.network, batch.stations_of(candidate), paths[index],
                                                shapes[index], bound_of(batch.keys[candidate]));
    }
};

/// Adds a round's pairs in order, and drops those beyond the point at which the anchor is finished.
struct Reduce {
    Batch batch;
    Span<const PairRecord> pairs;
    Span<std::uint8_t> listed;

    RIKAKU_HOST_DEVICE void operator()(int index) const {
        const int count = batch.wanted[index];
        if (count == 0) {
            return;
        }
        const Goal goal = batch.goal_of(index);
        InterferenceSum sum = batch.sums[index];
        bool finished = false;
        for (int pair = batch.first_pair[index]; pair < batch.first_pair[index] + count; ++pair) {
            listed[pair] = !finished && goal.lists(pairs[pair]) ? 1 : 0;
            if (!finished) {
                sum.add(pairs[pair], batch.network.role);
                finished = batch.finishes(index, goal, sum);
            }
        }
        batch.sums[index] = sum;
        batch.wanted[index] = finished ? 0 : min(sum.candidates - sum.taken, max(sum.taken / 2, least_round));
    }
};

} // namespace rikaku::device
