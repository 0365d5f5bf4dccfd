#pragma once

// A receiver takes its candidates from the strongest bound down, and stops when the rest cannot matter.
// Every back end applies these rules pair by pair, so neither threads nor batches change a result.

#include "rikaku/kernels/pairs/budget.hpp"
#include "rikaku/kernels/pairs/network_view.hpp"

#include <cstdint>

namespace rikaku {

struct PairRecord {
    int victim = 0; ///< A row number, as is `interferer`.
    int interferer = 0;
    Budget<float> budget{};
    float bound_mw = 0;
    int samples = 0;
    PairKind kind = PairKind::out_of_scope;
};

RIKAKU_HOST_DEVICE inline PairRecord pair_record(const NetworkView& network, const Transmitter& tx, const Receiver& rx,
                                                 const PairPath& path, const PathShape<float>& shape, float bound_mw) {
    const float irf_db = network.channels.irf_between_db(rx.station.channel, tx.station.channel);
    return {rx.station.row,
            tx.station.row,
            pair_budget<float>(network.physics, tx, rx, {path.kind, path.line, path.ends, shape}, irf_db),
            bound_mw,
            path.needs_scan() ? path.track.intervals + 1 : 0,
            path.kind};
}

struct Tally {
    double sum_mw = 0;
    double skipped_mw = 0; ///< The sum of the bounds of the pairs that were not evaluated.
    std::int64_t samples = 0;
    float strongest_dbm = -std::numeric_limits<float>::infinity();
    int strongest_row = -1;
    int candidates = 0; ///< Pairs that the screen passed.
    int taken = 0;      ///< Candidates looked at; a few of them prove to be out of scope.
    int evaluated = 0;
    int gap_paths = 0;
    int flags = 0;

    RIKAKU_HOST_DEVICE int in_scope() const { return candidates - taken + evaluated; }

    RIKAKU_HOST_DEVICE void add(const PairRecord& pair) {
        ++taken;
        flags |= pair.budget.flags;
        if (!is_summed(pair.kind)) {
            return;
        }
        ++evaluated;
        samples += pair.samples;
        gap_paths += (pair.budget.flags & flag::terrain_gap) != 0 ? 1 : 0;
        // The floor keeps the sum above 0 through thousands of decibels of gas. A NaN passes, for the host to refuse.
        sum_mw += from_db(max(-3000.0, double(pair.budget.interference_dbm)));
        if (pair.budget.interference_dbm > strongest_dbm) {
            strongest_dbm = pair.budget.interference_dbm;
            strongest_row = pair.interferer;
        }
    }
};

struct SkipRules {
    bool exhaustive = false;
    double tolerance_db = 0.05;
    double margin_cap_db = 20;
};

/// The skipping rules, as levels at one receiver.
class Goal {
public:
    RIKAKU_HOST_DEVICE Goal(const SkipRules& rules, const Limits& limits)
        : exhaustive_(rules.exhaustive), tolerance_(from_db(rules.tolerance_db)),
          limit_mw_(from_db(limits.aggregate_dbm)), capped_mw_(from_db(limits.aggregate_dbm - rules.margin_cap_db)),
          listed_dbm_(limits.single_dbm - rules.margin_cap_db), listed_mw_(from_db(listed_dbm_)) {}

    /// Whether a pair is evaluated whatever the others give, because it might have to be listed.
    RIKAKU_HOST_DEVICE bool must_evaluate(float bound_mw) const { return exhaustive_ || bound_mw >= listed_mw_; }

    RIKAKU_HOST_DEVICE bool lists(const PairRecord& pair) const {
        return pair.kind == PairKind::co_sited || (is_summed(pair.kind) && pair.budget.interference_dbm >= listed_dbm_);
    }

    /// Whether the next candidate and all after it, whose bounds sum to `rest_mw`, may be skipped. The
    /// first is always evaluated, so that a receiver with an interferer has a finite margin.
    RIKAKU_HOST_DEVICE bool is_met(const Tally& tally, float next_bound_mw, double rest_mw) const {
        if (tally.evaluated == 0 || must_evaluate(next_bound_mw)) {
            return false;
        }
        const double most_mw = tally.sum_mw + rest_mw;
        const bool same_verdict = (tally.sum_mw > limit_mw_) == (most_mw > limit_mw_);
        return most_mw < capped_mw_ || (most_mw <= tally.sum_mw * tolerance_ && same_verdict);
    }

private:
    bool exhaustive_;
    double tolerance_;
    double limit_mw_;
    double capped_mw_;
    double listed_dbm_;
    double listed_mw_;
};

} // namespace rikaku
