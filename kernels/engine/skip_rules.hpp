#pragma once

// An anchor takes its candidates from the strongest bound down, and stops when the rest cannot matter.
// docs/skipping.md states the rules.

#include "rikaku/kernels/engine/interference_sum.hpp"
#include "rikaku/kernels/engine/ranking.hpp"
#include "rikaku/kernels/pairs/network_view.hpp"

namespace rikaku {

/// What must be known of an anchor.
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
    /// An exhaustive run then gives each pair its tightest bound, for a test of that bound.
    bool checks_bounds = false;
    bool keeps_all = false;    ///< `PlainSum` gives every evaluated pair, and not only those that the aim lists.
    bool may_skip_all = false; ///< An anchor with ample room need not evaluate even one pair.
};

/// The skipping rules, as levels at one anchor.
class Goal {
public:
    Goal() = default;
    RIKAKU_HOST_DEVICE Goal(const SkipRules& rules, const Limits& limits)
        : exhaustive_(rules.exhaustive), may_skip_all_(rules.may_skip_all), aim_(rules.aim),
          tolerance_(from_db(rules.tolerance_db)), limit_mw_(from_db(limits.aggregate_dbm)),
          capped_mw_(from_db(limits.aggregate_dbm - rules.margin_cap_db)),
          listed_dbm_(limits.single_dbm - rules.margin_cap_db),
          certain_mw_(keeps_list() ? from_db(listed_dbm_) : infinity) {}

    /// Whether a pair is evaluated whatever the others give, because it has no bound or might have to be listed.
    RIKAKU_HOST_DEVICE bool must_evaluate(float bound_mw) const { return exhaustive_ || bound_mw >= certain_mw_; }

    RIKAKU_HOST_DEVICE double certain_mw() const { return exhaustive_ ? 0 : certain_mw_; }

    /// The depth to which the candidates are ranked first.
    RIKAKU_HOST_DEVICE Depth first_depth(const SkipRules& rules) const {
        // An anchor that wants a sum goes deeper in most cases, and one band is cheaper than two.
        const double least_mw = exhaustive_ || keeps_list() ? certain_mw() : capped_mw_;
        return {.least_bound_mw = band_from(wants_sum() ? least_mw / 64 : least_mw),
                .ranks = aim_ == Aim::sum_and_list && !may_skip_all_ ? 1 : 0,
                .tightens = !exhaustive_ || rules.checks_bounds};
    }

    /// The most that the skipped pairs may sum to, beside so much interference.
    RIKAKU_HOST_DEVICE double room_mw(double least_mw) const {
        const double tolerated_mw = least_mw * (tolerance_ - 1);
        return max(capped_mw_ - least_mw,
                   least_mw > limit_mw_ ? tolerated_mw : min(tolerated_mw, limit_mw_ - least_mw));
    }

    RIKAKU_HOST_DEVICE bool wants_sum() const { return aim_ == Aim::sum_and_list || aim_ == Aim::sum; }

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
        const bool knows_enough = aim_ == Aim::sum_and_list ? sum.evaluated > 0 || may_skip_all_
                                                            : next_bound_mw <= from_db(sum.strongest_dbm);
        if (aim_ == Aim::strongest) {
            return knows_enough || next_bound_mw < capped_mw_;
        }
        const double least_mw = sum.sum_mw;
        const double most_mw = least_mw + rest_mw;
        const bool same_verdict = (least_mw > limit_mw_) == (most_mw > limit_mw_);
        if (most_mw < capped_mw_) {
            return knows_enough || aim_ == Aim::sum;
        }
        return knows_enough && most_mw <= least_mw * tolerance_ && same_verdict;
    }

    bool exhaustive_;
    bool may_skip_all_;
    Aim aim_;
    double tolerance_;
    double limit_mw_;
    double capped_mw_;
    double listed_dbm_;
    double certain_mw_;
};

} // namespace rikaku
