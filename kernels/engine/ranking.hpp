#pragma once

#include "rikaku/kernels/pairs/screen_view.hpp"

namespace rikaku {

/// A pair that the screen passed. Candidates sort by their keys, with the strongest bound first.
struct Candidate {
    std::uint64_t key;

    RIKAKU_HOST_DEVICE static Candidate of(float bound_mw, int peer) {
        return {(std::uint64_t{~std::uint32_t(bits_of(bound_mw))} << 32U) | std::uint32_t(peer)};
    }
    RIKAKU_HOST_DEVICE float bound_mw() const { return float_of(int(~std::uint32_t(key >> 32U))); }
    RIKAKU_HOST_DEVICE int peer() const { return static_cast<int>(key & 0xFFFF'FFFFU); }
};

/// How far an anchor's candidates must be ranked.
struct Depth {
    float least_bound_mw;           ///< Every candidate with at least this bound.
    double most_rest_mw = infinity; ///< So many that the bounds of the others sum to at most this.
    int ranks = 0;                  ///< And at least so many.
    bool tightens = true;           ///< If not, the rough bounds serve.
};

/// Which bound a candidate has.
enum class Tier : std::uint8_t { rough, beam, terrain };

/// One step of the ranking. It tightens the bounds that are above their tier's level, and ranks those candidates whose
/// last bound is still high. Cheaper steps reach further down.
struct BoundBand {
    float mw;
    Tier last;

    RIKAKU_HOST_DEVICE float least_mw(Tier tier) const {
        if (tier == Tier::terrain) {
            return mw / 64;
        }
        return tier == last || tier == Tier::beam ? mw : mw / 4;
    }
};

/// The bounds of the candidates that are not ranked yet.
struct Unranked {
    float greatest_mw = 0;
    float sum_mw = 0;

    RIKAKU_HOST_DEVICE void add(float bound_mw) { merge({bound_mw, bound_mw}); }
    RIKAKU_HOST_DEVICE void merge(const Unranked& other) {
        greatest_mw = max(greatest_mw, other.greatest_mw);
        sum_mw += other.sum_mw;
    }
};

/// A sum of positive floats times this is no less than the exact sum, if no term went through more additions.
RIKAKU_HOST_DEVICE inline float rounding_allowance(int additions) { return 1 + 1.2e-7F * float(additions + 1); }

/// An anchor's candidates. Most anchors stop after a few of their thousands, so the candidates are ranked band by band,
/// as far as they are needed. Ranked candidates have their tightest bound, and those not yet evaluated stand strongest
/// first. A candidate's place in that order is its *rank*.
struct Ranking {
    const Candidate* ranked = nullptr;
    const double* ranked_rest_mw = nullptr;
    int ranked_count = 0;
    int count = 0;
    Unranked unranked;

    RIKAKU_HOST_DEVICE int peer(int rank) const { return ranked[rank].peer(); }
    RIKAKU_HOST_DEVICE float bound_mw(int rank) const { return ranked[rank].bound_mw(); }
    /// The greatest bound of this rank, the later ones and the unranked candidates. `rank` may be `ranked_count`.
    RIKAKU_HOST_DEVICE float greatest_mw(int rank) const {
        return max(rank < ranked_count ? bound_mw(rank) : 0, unranked.greatest_mw);
    }
    /// The sum of the same bounds.
    RIKAKU_HOST_DEVICE double rest_mw(int rank) const {
        return rank < ranked_count ? ranked_rest_mw[rank] : unranked.sum_mw;
    }

    RIKAKU_HOST_DEVICE bool falls_short_of(const Depth& depth) const {
        return ranked_count < count && (ranked_count < depth.ranks || unranked.greatest_mw >= depth.least_bound_mw ||
                                        unranked.sum_mw > depth.most_rest_mw);
    }
    /// The band that leads towards a depth of which it falls short.
    RIKAKU_HOST_DEVICE BoundBand next_band(const Depth& depth, bool bounds_terrain) const {
        const Tier tightest = bounds_terrain ? Tier::terrain : Tier::beam;
        float mw = unranked.greatest_mw / 8;
        if (unranked.greatest_mw >= depth.least_bound_mw) {
            mw = depth.least_bound_mw;
        } else if (unranked.sum_mw > depth.most_rest_mw) {
            // The candidates just below a band's edge sum to about ten times that edge.
            mw = min(unranked.greatest_mw / 2, float(depth.most_rest_mw) / 16);
        }
        return {mw, depth.tightens ? tightest : Tier::rough};
    }
};

/// What is known of the candidates before the first band.
RIKAKU_HOST_DEVICE inline Unranked all_unranked() { return {float(infinity), float(infinity)}; }

/// Fills in `rest_mw` for the ranks that have just been sorted.
RIKAKU_HOST_DEVICE inline void sum_rests(const Candidate* ranked, Range ranks, float unranked_mw, double* rest_mw) {
    double sum_mw = unranked_mw;
    for (int rank = ranks.last - 1; rank >= ranks.first; --rank) {
        rest_mw[rank] = sum_mw += ranked[rank].bound_mw();
    }
}

/// A `Depth::least_bound_mw` that takes every candidate of at least that level, and those without a bound.
RIKAKU_HOST_DEVICE inline float band_from(double least_mw) { return float(min(least_mw * (1 - 1e-6), 1e38)); }

} // namespace rikaku
