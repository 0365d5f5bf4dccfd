#pragma once

#include "rikaku/kernels/engine/skip_rules.hpp"

#include <vector>

namespace rikaku {

/// The accumulator of runs, maps and `check`: one interference sum for each anchor and criterion, and the pairs that
/// the anchor lists. A listed pair has the figures of the criterion under which it is worst.
/// It applies the skipping rules pair by pair, and drops the pairs beyond the stop. So the size of a round never
/// changes which pairs count.
struct PlainSum {
    using Work = TypeList<Goal>;
    using Results = TypeList<InterferenceSum, PairRecord>;

    SkipRules rules;
    int criteria = 1; ///< `Physics::criterion_count`.

    static Room room_for(std::type_identity<Goal> /*type*/) { return {1, 0}; }
    Room room_for(std::type_identity<InterferenceSum> /*type*/) const { return {criteria, 0}; }
    Room room_for(std::type_identity<PairRecord> /*type*/) const { return {0, criteria}; }
    static std::vector<Pass> passes(const Physics& physics) { return criterion_passes(physics); }
    template <class Visit>
    void visit_spans(Visit& /*visit*/) {}

    template <class Lists>
    RIKAKU_HOST_DEVICE Depth start(const Anchor<Lists>& anchor) const {
        const Goal goal(rules, anchor.network.limits_of(anchor.index));
        anchor.template list<Goal>().push_back(goal);
        for (int k = 0; k < criteria; ++k) {
            anchor.template list<InterferenceSum>().push_back({.candidates = anchor.ranking.count});
        }
        return goal.first_depth(rules);
    }

    template <class Team, class Lists>
    RIKAKU_HOST_DEVICE int advance(const Team& team, const Anchor<Lists>& anchor) const {
        const auto records = anchor.template list<PairRecord>();
        const int listed = records.size();
        team.once([&] { records.resize(listed + anchor.fresh.size() * criteria); });
        for_each_index(team, anchor.fresh.size(), [&](int k) {
            const int rank = anchor.fresh.first + k;
            make_pair_records(anchor.network, anchor.stations(rank), &anchor.pair(rank), anchor.ranking.bound_mw(rank),
                              &records[listed + k * criteria]);
        });
        return team.decide([&] { return add_fresh_records(anchor, listed); });
    }

    template <class Team, class Lists>
    RIKAKU_HOST_DEVICE void finish(const Team& /*team*/, const Anchor<Lists>& /*anchor*/) const {}

private:
    /// Whether every criterion may skip the candidates that are left.
    template <class Lists>
    RIKAKU_HOST_DEVICE bool stops(const Anchor<Lists>& anchor, const Goal& goal, InterferenceSum* sums) const {
        const Ranking& ranking = anchor.ranking;
        const int next = sums->taken;
        for (int k = 0; k < criteria; ++k) {
            sums[k].skipped_mw = 0;
            if (next < ranking.count && !goal.stops(sums[k], ranking.greatest_mw(next), ranking.rest_mw(next))) {
                return false;
            }
        }
        return true;
    }

    /// The fresh records stand behind the `listed` ones. Those that are to be listed too move up, and the others go.
    template <class Lists>
    RIKAKU_HOST_DEVICE int add_fresh_records(const Anchor<Lists>& anchor, int listed) const {
        const auto records = anchor.template list<PairRecord>();
        const Goal& goal = anchor.template list<Goal>()[0];
        InterferenceSum* const sums = anchor.template list<InterferenceSum>().data();
        bool is_finished = anchor.fresh.size() == 0 && stops(anchor, goal, sums);
        for (int at = listed; at < records.size() && !is_finished; at += criteria) {
            int worst = at;
            for (int k = 0; k < criteria; ++k) {
                sums[k].add(records[at + k], anchor.network.role);
                worst = records[at + k].single_db > records[worst].single_db ? at + k : worst;
            }
            if (goal.lists(records[worst]) || (rules.keeps_all && is_summed(records[worst].kind))) {
                records[listed++] = records[worst];
            }
            is_finished = stops(anchor, goal, sums);
        }
        records.resize(listed);
        return is_finished ? 0 : next_round(anchor, goal, sums);
    }

    /// Pairs are evaluated until the unranked candidates are the greater part of the rest. Tightening their bounds is
    /// then the cheaper way on. A round never passes that rank.
    template <class Lists>
    RIKAKU_HOST_DEVICE int next_round(const Anchor<Lists>& anchor, const Goal& goal,
                                      const InterferenceSum* sums) const {
        const Ranking& ranking = anchor.ranking;
        const Range open{sums->taken, ranking.ranked_count};
        const int certain = partition_point(open, [&](int rank) { return goal.must_evaluate(ranking.bound_mw(rank)); });
        int worthwhile = open.last;
        if (goal.wants_sum()) {
            const double unranked_mw = ranking.unranked.sum_mw;
            worthwhile = partition_point(open, [&](int rank) { return ranking.rest_mw(rank) >= 2 * unranked_mw; });
            worthwhile = max(max(worthwhile, certain), sums->evaluated == 0 ? min(open.first + 1, open.last) : 0);
        }
        if (worthwhile > open.first) {
            return clamp(anchor.round_size, certain - open.first, worthwhile - open.first);
        }
        double room_mw = infinity;
        for (int k = 0; k < criteria; ++k) {
            room_mw = min(room_mw, goal.room_mw(sums[k].sum_mw));
        }
        return anchor.deepen(room_mw / 2);
    }
};

} // namespace rikaku
