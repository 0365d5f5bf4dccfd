#pragma once

// A anchor takes its candidates from the strongest bound down, and stops when the rest cannot matter.
// Every back end applies these rules pair by pair, so neither threads nor batches change a result.

#include "rikaku/kernels/pairs/budget.hpp"
#include "rikaku/kernels/pairs/network_view.hpp"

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
    bool in_sight = false; ///< Over the bare ground. It means nothing if no samples were read.
};

/// Without what only the screen and the scan know.
RIKAKU_HOST_DEVICE inline PairRecord record_of(const NetworkView& network, const StationPair& pair,
                                               const Passage<float>& passage, const PairGains<float>& gains) {
    const Station& tx = pair.tx.station;
    const Station& rx = pair.rx.station;
    const bool receives = network.anchors_receive();
    const PairRule rule = receives ? network.channels.rule_between(rx.channel, tx.channel)
                                   : network.channels.rule_between(tx.channel, rx.channel);
    const Budget<float> budget = budget_of(pair.tx, pair.rx, passage, gains, rule);
    const Weights weights = weights_of(pair.rx, passage.kind, rule);
    const float single_db =
        budget.interference_dbm + weights.single_db - (receives ? 0 : float(pair.rx.limits.single_dbm));
    return {.victim = rx.row,
            .interferer = tx.row,
            .budget = budget,
            .level_db = receives ? budget.interference_dbm + weights.sum_db : single_db,
            .single_db = single_db,
            .kind = passage.kind};
}

RIKAKU_HOST_DEVICE inline PairRecord pair_record(const NetworkView& network, const StationPair& pair,
                                                 const PairPath& path, const PathShape<float>& shape, float bound_mw,
                                                 const PathLoss<float>* loss = nullptr) {
    const Physics& physics = network.physics;
    const Passage<float> passage = passage_of(physics, pair.tx, pair.rx, scanned_path(physics, path, shape), loss);
    PairRecord record = record_of(network, pair, passage, gains_along(physics.patterns, pair.tx, pair.rx, passage));
    record.bound_mw = bound_mw;
    record.samples = path.samples();
    record.in_sight = shape.obstruction_mrad <= 0;
    return record;
}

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

/// What must be known of a anchor.
enum class Aim : std::uint8_t {
    sum_and_list, ///< The sum, and every pair within the cap of the single-entry limit.
    sum,          ///< The sum, and which pair is the strongest.
    strongest,    ///< The strongest pair alone.
    list,         ///< The pairs within the cap alone.
};

struct SkipRules {
    bool exhaustive = false;
    double tolerance_db = 0.05;
    double margin_cap_db = 20;
    Aim aim = Aim::sum_and_list;
};

/// The skipping rules, as levels at one anchor.
class Goal {
public:
    RIKAKU_HOST_DEVICE Goal(const SkipRules& rules, const NetworkView& network, int anchor)
        : Goal(rules, network.limits_of(anchor), network.known_mw(anchor)) {}

    RIKAKU_HOST_DEVICE Goal(const SkipRules& rules, const Limits& limits, double known_mw)
        : exhaustive_(rules.exhaustive), aim_(rules.aim), tolerance_(from_db(rules.tolerance_db)),
          limit_mw_(from_db(limits.aggregate_dbm)), capped_mw_(from_db(limits.aggregate_dbm - rules.margin_cap_db)),
          listed_dbm_(limits.single_dbm - rules.margin_cap_db),
          certain_mw_(keeps_list() ? from_db(listed_dbm_) : infinity), known_mw_(known_mw) {}

    /// Whether a pair is evaluated whatever the others give, because it has no bound or might have to be listed.
    RIKAKU_HOST_DEVICE bool must_evaluate(float bound_mw) const { return exhaustive_ || bound_mw >= certain_mw_; }

    RIKAKU_HOST_DEVICE double certain_mw() const { return exhaustive_ ? 0 : certain_mw_; }

    RIKAKU_HOST_DEVICE bool lists(const PairRecord& pair) const {
        return keeps_list() &&
               (pair.kind == PairKind::co_sited || (is_summed(pair.kind) && pair.single_db >= listed_dbm_));
    }

    /// Whether the next candidate and all after it, whose bounds sum to `rest_mw`, may be skipped. If so, the
    /// interference sum is told what they could give.
    RIKAKU_HOST_DEVICE bool stops(InterferenceSum& sum, float next_bound_mw, double rest_mw) const {
        if (must_evaluate(next_bound_mw) || !is_met(sum, next_bound_mw, rest_mw)) {
            return false;
        }
        sum.skipped_mw = aim_ == Aim::strongest ? next_bound_mw : rest_mw;
        return true;
    }

private:
    RIKAKU_HOST_DEVICE bool keeps_list() const { return aim_ == Aim::sum_and_list || aim_ == Aim::list; }

    RIKAKU_HOST_DEVICE bool is_met(const InterferenceSum& sum, float next_bound_mw, double rest_mw) const {
        if (aim_ == Aim::list) {
            return true;
        }
        // A link evaluates at least one pair, so that a receiver with an interferer has a finite margin.
        const bool knows_enough =
            aim_ == Aim::sum_and_list ? sum.evaluated > 0 : next_bound_mw <= from_db(sum.strongest_dbm);
        if (aim_ == Aim::strongest) {
            return knows_enough || next_bound_mw < capped_mw_;
        }
        const double least_mw = known_mw_ + sum.sum_mw;
        const double most_mw = least_mw + rest_mw;
        const bool same_verdict = (least_mw > limit_mw_) == (most_mw > limit_mw_);
        if (most_mw < capped_mw_) {
            return knows_enough || aim_ == Aim::sum;
        }
        return knows_enough && most_mw <= least_mw * tolerance_ && same_verdict;
    }

    bool exhaustive_;
    Aim aim_;
    double tolerance_;
    double limit_mw_;
    double capped_mw_;
    double listed_dbm_;
    double certain_mw_;
    double known_mw_;
};

} // namespace rikaku
