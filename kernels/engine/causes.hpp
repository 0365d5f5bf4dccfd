#pragma once

// Why a receiver newly fails in a variant.

#include "rikaku/kernels/engine/cases.hpp"

#include <array>

namespace rikaku {

/// A pair that brings at least a tenth of the rise at a newly failing receiver, or else the most of it.
struct ResponsiblePair {
    int victim = 0;
    int interferer = 0;
    float share = 0;
    float baseline_dbm = 0;
    Budget<float> budget{};
};

/// The ranges of angle in which damage is counted lie between these.
inline constexpr std::array<double, 11> damage_edges_deg{0, 2.5, 5, 10, 20, 30, 48, 60, 90, 120, 180};

/// Newly failing receivers, each shared out over the off-axis angles at which its interference rose.
struct AngleDamage {
    std::array<double, damage_edges_deg.size() - 1> at_tx{};
    std::array<double, damage_edges_deg.size() - 1> at_rx{};
};

/// Why one receiver newly fails in one case.
struct Cause {
    static constexpr int most_pairs = 10;

    int c;
    int pair_count;
    AngleDamage damage; ///< It sums to 1.
    std::array<ResponsiblePair, most_pairs> pairs;
};

namespace detail {

RIKAKU_HOST_DEVICE inline int damage_range_of(float angle_deg) {
    constexpr auto edges_deg = damage_edges_deg;
    int range = 0;
    for (std::size_t edge = 1; edge + 1 < edges_deg.size(); ++edge) {
        range += angle_deg >= float(edges_deg[edge]) ? 1 : 0;
    }
    return range;
}

/// The two ends share a rise as their gains rose, or evenly if neither gain did.
RIKAKU_HOST_DEVICE inline void add_damage(AngleDamage& damage, const PairRecord& before, const PairRecord& after,
                                          double rise) {
    const double tx_db = is_summed(before.kind) ? max(0.0F, after.budget.tx_gain_dbi - before.budget.tx_gain_dbi) : 0;
    const double rx_db = is_summed(before.kind) ? max(0.0F, after.budget.rx_gain_dbi - before.budget.rx_gain_dbi) : 0;
    const double tx_share = tx_db + rx_db > 0 ? tx_db / (tx_db + rx_db) : 0.5;
    damage.at_tx[damage_range_of(after.budget.tx_angle_deg)] += rise * tx_share;
    damage.at_rx[damage_range_of(after.budget.rx_angle_deg)] += rise * (1 - tx_share);
}

} // namespace detail

/// A pair before and after a change, and how much more of its victim's limit it takes.
struct PairChange {
    PairRecord before;
    PairRecord after;
    double rise;
};

/// Fills in a cause whose case is set, from the changes of a receiver's pairs. It keeps their order.
template <class ChangeAt>
RIKAKU_HOST_DEVICE void find_cause(int pairs, const ChangeAt& change_at, Cause& cause) {
    cause.pair_count = 0;
    cause.damage = {};
    double total_rise = 0;
    double greatest_rise = 0;
    int greatest_rank = -1;
    // The first sweep finds the total, from which the second takes the shares.
    for (int sweep = 0; sweep < 2; ++sweep) {
        for (int rank = 0; rank < pairs; ++rank) {
            const auto [before, after, rise] = change_at(rank);
            if (rise > 0 && sweep == 0) {
                total_rise += rise;
                greatest_rank = rise > greatest_rise ? rank : greatest_rank;
                greatest_rise = max(greatest_rise, rise);
            } else if (rise > 0) {
                detail::add_damage(cause.damage, before, after, rise / total_rise);
                const auto share = float(rise / total_rise);
                if ((share >= 0.1F || rank == greatest_rank) && cause.pair_count < Cause::most_pairs) {
                    const float baseline_dbm =
                        is_summed(before.kind) ? before.budget.interference_dbm : -float(infinity);
                    cause.pairs[cause.pair_count++] = {after.victim, after.interferer, share, baseline_dbm,
                                                       after.budget};
                }
            }
        }
    }
}

template <class Lists>
RIKAKU_HOST_DEVICE void find_cause(const VariedAnchor<Lists>& victim, Cause& cause) {
    // Levels are counted from each case's limit, so that a lower wanted level or a stricter system is a rise too.
    const double limit_before_mw = from_db(victim.limits(0).aggregate_dbm);
    const double limit_after_mw = from_db(victim.limits(cause.c).aggregate_dbm);
    const auto change_at = [&](int rank) {
        PairChange pair{victim.record(rank, 0, 0), victim.record(rank, cause.c, cause.c)};
        pair.rise = level_mw(pair.after) / limit_after_mw - level_mw(pair.before) / limit_before_mw;
        return pair;
    };
    find_cause(victim.plain().evaluated(), change_at, cause);
}

} // namespace rikaku
