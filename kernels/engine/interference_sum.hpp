#pragma once

// One pair's level, and the sum of an anchor's pairs.

#include "rikaku/kernels/engine/accumulator.hpp"

#include <cstdint>

namespace rikaku {

struct PairRecord {
    int victim = 0; ///< A row number, as is `interferer`.
    int interferer = 0;
    Budget<float> budget{};
    /// The interference as the anchor counts it, in the sum and alone; see `Weights` and `NetworkView::limits_of`.
    float level_db = 0;
    float single_db = 0;
    float bound_mw = 0;
    int samples = 0;
    PairKind kind = PairKind::out_of_scope;
    bool in_sight = false;      ///< Over the bare ground. It means nothing if no samples were read.
    std::uint8_t criterion = 0; ///< The one that its figures belong to.
};

/// The row numbers of a pair.
struct PairRows {
    int victim;
    int interferer;
};

/// A pair's record, without what only the screen and the scan know. `anchors` is the role of the anchors.
RIKAKU_HOST_DEVICE inline PairRecord record_of(Role anchors, PairRows rows, const PairTerms<float>& terms,
                                               const PairRule& rule, const Passage<float>& passage,
                                               const PairGains<float>& gains) {
    const bool receives = anchors == Role::receiver;
    const Budget<float> budget = budget_of(terms, passage, gains, rule);
    const Weights weights = eased_weights_of(terms, passage.kind, rule);
    const float single_db = budget.interference_dbm + weights.single_db - (receives ? 0 : terms.single_limit_dbm);
    return {.victim = rows.victim,
            .interferer = rows.interferer,
            .budget = budget,
            .level_db = receives ? budget.interference_dbm + weights.sum_db : single_db,
            .single_db = single_db,
            .kind = passage.kind};
}

/// Fills in a pair's record under each criterion. `passes` has the pair as it was evaluated for each.
RIKAKU_HOST_DEVICE inline void make_pair_records(const NetworkView& network, const StationPair& stations,
                                                 const EvaluatedPair* passes, float bound_mw, PairRecord* records) {
    const Station& tx = stations.tx.station;
    const Station& rx = stations.rx.station;
    const PairRule rule = network.anchors_receive() ? network.channels.rule_between(rx.channel, tx.channel)
                                                    : network.channels.rule_between(tx.channel, rx.channel);
    const PairGains<float> gains = gains_along(network.physics.patterns, stations.tx, stations.rx, passes->passage);
    for (int k = 0; k < network.physics.criterion_count(); ++k) {
        PairRecord record = record_of(network.role, {rx.row, tx.row},
                                      terms_of<float>(stations.tx, stations.rx, network.physics.criterion(k)), rule,
                                      passes[k].passage, gains);
        record.bound_mw = bound_mw;
        record.samples = passes->samples;
        record.in_sight = passes->in_sight;
        record.criterion = std::uint8_t(k);
        records[k] = record;
    }
}

/// What an anchor's evaluated pairs add up to.
struct InterferenceSum {
    double sum_mw = 0;
    /// The most that the pairs not evaluated can give: together, or each if the aim is the strongest.
    double skipped_mw = 0;
    /// A receiver's interference without any weights.
    double same_route_mw = 0;
    double other_routes_mw = 0;
    std::int64_t samples = 0;
    float strongest_dbm = -std::numeric_limits<float>::infinity();
    float worst_single_db = -std::numeric_limits<float>::infinity();
    int strongest_row = -1;
    int candidates = 0; ///< Pairs that the screen passed.
    int taken = 0;      ///< Candidates looked at; a few of them prove to be out of scope.
    int evaluated = 0;
    int gap_paths = 0;
    int flags = 0;
    bool strongest_in_sight = false;
    std::uint8_t criterion = 0; ///< The one that decides, once the host has made one sum of those of all criteria.

    RIKAKU_HOST_DEVICE int in_scope() const { return candidates - taken + evaluated; }

    RIKAKU_HOST_DEVICE void add(const PairRecord& pair, Role anchors) {
        ++taken;
        flags |= pair.budget.flags;
        if (!is_summed(pair.kind)) {
            return;
        }
        ++evaluated;
        samples += pair.samples;
        gap_paths += (pair.budget.flags & flag::terrain_gap) != 0 ? 1 : 0;
        // The floor keeps the sum above 0 through thousands of decibels of gas. A NaN passes, for the host to refuse.
        const double level_mw = from_db(max(-3000.0, double(pair.level_db)));
        sum_mw += level_mw;
        if (anchors == Role::receiver) {
            const float plain_dbm = pair.budget.interference_dbm;
            (pair.kind == PairKind::same_route ? same_route_mw : other_routes_mw) +=
                plain_dbm == pair.level_db ? level_mw : from_db(max(-3000.0, double(plain_dbm)));
        }
        worst_single_db = max(worst_single_db, pair.single_db);
        if (pair.level_db > strongest_dbm) {
            strongest_dbm = pair.level_db;
            strongest_row = anchors == Role::receiver ? pair.interferer : pair.victim;
            strongest_in_sight = pair.in_sight;
        }
    }
};

} // namespace rikaku
