#pragma once

#include "rikaku/kernels/engine/skip_rules.hpp"

#include <vector>

namespace rikaku {

/// The accumulator of runs, maps and `check`: one interference sum for each anchor, and the pairs that it lists.
/// It applies the skipping rules pair by pair, and drops the pairs beyond the stop. So the size of a round never
/// changes which pairs count.
struct PlainSum {
    using Work = TypeList<Goal>;
    using Results = TypeList<InterferenceSum, PairRecord>;

    SkipRules rules;

    template <class T>
    static Room room_for(std::type_identity<T> /*type*/) {
        return std::is_same_v<T, PairRecord> ? Room{0, 1} : Room{1, 0};
    }
    static std::vector<Pass> passes(const ModelSettings& settings) { return {{settings}}; }
    template <class Visit>
    void visit_spans(Visit& /*visit*/) {}

    template <class Lists>
    RIKAKU_HOST_DEVICE Depth start(const Anchor<Lists>& anchor) const {
        const Goal goal(rules, anchor.network, anchor.index);
        anchor.template list<Goal>().push_back(goal);
        anchor.template list<InterferenceSum>().push_back({.candidates = anchor.ranking.count});
        return {band_from(goal.certain_mw() / 10)};
    }

    template <class Team, class Lists>
    RIKAKU_HOST_DEVICE int advance(const Team& team, const Anchor<Lists>& anchor) const {
        const auto records = anchor.template list<PairRecord>();
        const int listed = records.size();
        team.once([&] { records.resize(listed + anchor.fresh.size()); });
        for_each_index(team, anchor.fresh.size(), [&](int k) {
            const int rank = anchor.fresh.first + k;
            records[listed + k] =
                pair_record(anchor.network, anchor.stations(rank), anchor.pair(rank), anchor.ranking.bound_mw(rank));
        });
        return team.decide([&] { return add_fresh_records(anchor, listed); });
    }

    template <class Team, class Lists>
    RIKAKU_HOST_DEVICE void finish(const Team& /*team*/, const Anchor<Lists>& /*anchor*/) const {}

private:
    /// The fresh records stand behind the `listed` ones. Those that are to be listed too move up, and the others go.
    template <class Lists>
    RIKAKU_HOST_DEVICE static int add_fresh_records(const Anchor<Lists>& anchor, int listed) {
        const Ranking& ranking = anchor.ranking;
        const auto records = anchor.template list<PairRecord>();
        const Goal& goal = anchor.template list<Goal>()[0];
        InterferenceSum sum = anchor.template list<InterferenceSum>()[0];
        const auto stops = [&] {
            return sum.taken == ranking.count ||
                   goal.stops(sum, ranking.bound_mw(sum.taken), ranking.rest_mw(sum.taken));
        };
        bool is_finished = anchor.fresh.size() == 0 && stops();
        for (int at = listed; at < records.size() && !is_finished; ++at) {
            sum.add(records[at], anchor.network.role);
            if (goal.lists(records[at])) {
                records[listed++] = records[at];
            }
            is_finished = stops();
        }
        records.resize(listed);
        anchor.template list<InterferenceSum>()[0] = sum;
        if (is_finished) {
            return 0;
        }
        const int certain = partition_point({sum.taken, ranking.ranked_count},
                                            [&](int rank) { return goal.must_evaluate(ranking.bound_mw(rank)); });
        return min(ranking.count - sum.taken, max(certain - sum.taken, anchor.round_size));
    }
};

} // namespace rikaku
