#pragma once

#include "rikaku/kernels/pairs/screen.hpp"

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

/// How far an anchor's candidates must be sorted.
struct Depth {
    float least_bound_mw;           ///< Every candidate with at least this bound.
    double most_rest_mw = infinity; ///< And so many that the bounds of the unsorted ones sum to at most this.
};

/// The bounds of the candidates that are not sorted yet.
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

/// An anchor's candidates, strongest bound first. Most anchors stop after a few of their thousands, so the candidates
/// are sorted band by band, as far as they are needed. A candidate's place in that order is its *rank*.
struct Ranking {
    const Candidate* ranked = nullptr;
    const double* ranked_rest_mw = nullptr;
    int ranked_count = 0;
    int count = 0;
    Unranked unranked;

    RIKAKU_HOST_DEVICE int peer(int rank) const { return ranked[rank].peer(); }
    /// This and `rest_mw` also take the rank just after the sorted ones.
    RIKAKU_HOST_DEVICE float bound_mw(int rank) const {
        return rank < ranked_count ? ranked[rank].bound_mw() : unranked.greatest_mw;
    }
    /// The sum of the bounds of this rank and all later ones.
    RIKAKU_HOST_DEVICE double rest_mw(int rank) const {
        return rank < ranked_count ? ranked_rest_mw[rank] : unranked.sum_mw;
    }

    /// Whether a further band must be sorted, to reach that depth and that many ranks.
    RIKAKU_HOST_DEVICE bool falls_short_of(const Depth& depth, int ranks) const {
        return ranked_count < count && (ranked_count < ranks || unranked.sum_mw > depth.most_rest_mw);
    }
    /// The least bound in that band.
    RIKAKU_HOST_DEVICE float next_band_mw() const { return unranked.greatest_mw / 30; }
};

/// Fills in `rest_mw` for a band that has just been sorted.
RIKAKU_HOST_DEVICE inline void sum_rests(const Candidate* ranked, Range band, float unranked_mw, double* rest_mw) {
    double sum_mw = unranked_mw;
    for (int rank = band.last - 1; rank >= band.first; --rank) {
        rest_mw[rank] = sum_mw += ranked[rank].bound_mw();
    }
}

/// A `Depth::least_bound_mw` that takes every candidate of at least that level, and those without a bound.
RIKAKU_HOST_DEVICE inline float band_from(double least_mw) { return float(min(least_mw * (1 - 1e-6), 1e38)); }

} // namespace rikaku
