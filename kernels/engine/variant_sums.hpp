#pragma once

#include "rikaku/kernels/engine/adoption.hpp"
#include "rikaku/kernels/engine/case_bounds.hpp"
#include "rikaku/kernels/engine/causes.hpp"
#include "rikaku/kernels/engine/first_failure.hpp"
#include "rikaku/kernels/engine/skip_rules.hpp"

#include <vector>

namespace rikaku {

/// The accumulator of a what-if study: an interference sum for every case and criterion. Each path is scanned once, and
/// all cases take the same pairs. Each case has its own bounds, and an anchor is finished when every case is.
struct VariantSums {
    /// The ranks for which an anchor has each case's own bounds. The envelope's bounds serve for the weaker ones.
    struct BoundedRanks {
        Range ranks;
    };

    using Work = TypeList<BoundedRanks, Goal, Unranked, MixedLevels>;
    using Results = TypeList<InterferenceSum, PairRecord, Cause, FirstFailure, FailedTrials>;

    SkipRules rules;
    CaseTable cases;
    Span<const TimeShare> times; ///< One for each pass, unless there are criteria.
    int criteria = 1;            ///< `Physics::criterion_count`.

    // The rest is for the network's own receivers. A map's probes get only their sums.
    bool tells_why = false; ///< List the baseline's pairs, and find the causes of new failures.
    int link_count = 0;
    Span<const RelaxationTask> relaxations;
    Span<const SelectedEnds> selected_ends;
    Span<const AdoptionTask> adoptions;
    Span<const Lottery> lotteries;
    Span<const AntennaKeys> antenna_keys; ///< By row.

    static Room room_for(std::type_identity<BoundedRanks> /*type*/) { return {1, 0}; }
    Room room_for(std::type_identity<Goal> /*type*/) const { return {cases.count + 1, 0}; }
    Room room_for(std::type_identity<Unranked> /*type*/) const { return {0, rules.exhaustive ? 0 : cases.count}; }
    Room room_for(std::type_identity<MixedLevels> /*type*/) const { return {0, adoptions.empty() ? 0 : 1}; }
    Room room_for(std::type_identity<InterferenceSum> /*type*/) const { return {cases.count * criteria, 0}; }
    Room room_for(std::type_identity<PairRecord> /*type*/) const { return {0, tells_why ? 1 : 0}; }
    Room room_for(std::type_identity<Cause> /*type*/) const { return {tells_why ? cases.count - 1 : 0, 0}; }
    Room room_for(std::type_identity<FirstFailure> /*type*/) const { return {int(relaxations.size), 0}; }
    Room room_for(std::type_identity<FailedTrials> /*type*/) const {
        return {int(lotteries.size / 32 + adoptions.size), 0};
    }

    std::vector<Pass> passes(const Physics& physics) const {
        if (!physics.criteria.empty()) {
            return criterion_passes(physics);
        }
        std::vector<Pass> all(times.size, {physics.propagation.settings});
        for (std::size_t pass = 0; pass < all.size(); ++pass) {
            all[pass].settings.time = times[pass];
        }
        return all;
    }

    template <class Visit>
    void visit_spans(Visit& visit) {
        times = {}; // The passes carry these.
        const auto each = [&](auto&... spans) { (visit(spans), ...); };
        each(cases.transmitters, cases.receivers, cases.pass_of_case, relaxations, selected_ends, adoptions, lotteries,
             antenna_keys);
    }

    template <class Lists>
    RIKAKU_HOST_DEVICE Depth start(const Anchor<Lists>& anchor) const {
        for (int sum = 0; sum < cases.count * criteria; ++sum) {
            anchor.template list<InterferenceSum>().push_back({.candidates = anchor.ranking.count});
        }
        // Each case has a goal, and the envelope has the last.
        const auto goals = anchor.template list<Goal>();
        for (int c = 0; c < cases.count; ++c) {
            goals.push_back(Goal(rules, VariedAnchor(anchor, cases).limits(c)));
        }
        const Limits envelope = anchor.network.limits_of(anchor.index);
        goals.push_back(Goal(rules, envelope));
        Depth depth = goals[cases.count].first_depth(rules);
        depth.most_rest_mw = mixing_mw(envelope) / 2;
        return depth;
    }

    template <class Team, class Lists>
    RIKAKU_HOST_DEVICE int advance(const Team& team, const Anchor<Lists>& anchor) const {
        const VariedAnchor varied(anchor, cases);
        InterferenceSum* const sums = anchor.template list<InterferenceSum>().data();
        team.sync();
        team.each([&](int lane) { add_fresh_pairs(varied, lane, Team::size); });
        for_each_index(team, cases.count * criteria, [&](int number) { sums[number].skipped_mw = 0; });
        return next_round(team, varied);
    }

    template <class Team, class Lists>
    RIKAKU_HOST_DEVICE void finish(const Team& team, const Anchor<Lists>& anchor) const {
        if (!tells_why) {
            return;
        }
        const VariedAnchor victim(anchor, cases);
        list_baseline_pairs(team, victim);
        const bool can_newly_fail = !victim.fails_in(0);
        if (can_newly_fail) {
            find_causes(team, victim);
        }
        if (victim.row() < link_count) {
            find_first_failures(team, victim, can_newly_fail);
            for (int task = 0; can_newly_fail && task < int(adoptions.size); ++task) {
                for (int k = 0; k < criteria; ++k) {
                    try_adoption(team, victim.under(k), task, adoptions[task], lotteries, antenna_keys);
                }
            }
        }
    }

private:
    struct LeastRoom {
        double mw = infinity;

        RIKAKU_HOST_DEVICE void merge(const LeastRoom& other) { mw = min(mw, other.mw); }
    };

    /// Takes every `stride`th case from `first` on. A pair's cases take much the same branches, so they follow one
    /// another.
    template <class Lists>
    RIKAKU_FLATTEN RIKAKU_HOST_DEVICE void add_fresh_pairs(const VariedAnchor<Lists>& varied, int first,
                                                           int stride) const {
        const Anchor<Lists>& anchor = varied.plain();
        InterferenceSum* const sums = anchor.template list<InterferenceSum>().data();
        for (int rank = anchor.fresh.first; rank < anchor.fresh.last && first < cases.count; ++rank) {
            const VariedPair pair = varied.pair(rank);
            for (int c = first; c < cases.count; c += stride) {
                for (int k = 0; k < criteria; ++k) {
                    sums[c * criteria + k].add(pair.record(k, c, c), anchor.network.role);
                }
            }
        }
    }

    /// The most that the skipped pairs may sum to, in the case that has the least room for them.
    template <class Team, class Lists>
    RIKAKU_HOST_DEVICE double least_room_mw(const Team& team, const Anchor<Lists>& anchor) const {
        const auto room_of = [&](int lane) {
            LeastRoom least;
            for (int number = lane; number < cases.count * criteria; number += Team::size) {
                const double sum_mw = anchor.template list<InterferenceSum>()[number].sum_mw;
                least.merge({anchor.template list<Goal>()[number / criteria].room_mw(sum_mw)});
            }
            return least;
        };
        return team.merge(room_of).mw;
    }

    /// A verdict on any mixture of the cases needs the envelope's rest to be within the tolerance of the limit.
    RIKAKU_HOST_DEVICE double mixing_mw(const Limits& envelope) const {
        const bool mixes_cases = !relaxations.empty() || !adoptions.empty();
        return mixes_cases ? from_db(envelope.aggregate_dbm) * (from_db(rules.tolerance_db) - 1) : infinity;
    }

    template <class Team, class Lists>
    RIKAKU_HOST_DEVICE int next_round(const Team& team, const VariedAnchor<Lists>& varied) const {
        constexpr int least_round = 3;
        const Anchor<Lists>& anchor = varied.plain();
        const Ranking& ranking = anchor.ranking;
        const Range sorted{anchor.evaluated(), ranking.ranked_count};
        if (anchor.evaluated() == ranking.count) {
            return 0;
        }
        // Candidates without a bound are among the certain ones, so they never reach `bound_each_case`.
        const Goal& envelope = anchor.template list<Goal>()[cases.count];
        const double most_rest_mw = mixing_mw(anchor.network.limits_of(anchor.index));
        const int certain = partition_point(sorted, [&](int rank) {
            return envelope.must_evaluate(ranking.bound_mw(rank)) || ranking.rest_mw(rank) > most_rest_mw;
        });
        if (certain > sorted.first) {
            return certain - sorted.first;
        }
        const auto bounded = anchor.template list<BoundedRanks>();
        while (!holds_for_all(team, cases.count * criteria, [&](int number) {
            return case_stops(varied.under(number % criteria), number / criteria);
        })) {
            // The envelope's bounds serve for the weak candidates, as long as they leave every case enough room.
            const double room_mw = least_room_mw(team, anchor);
            if (sorted.size() == 0 || ranking.unranked.sum_mw > 0.5 * room_mw) {
                return team.decide([&] {
                    bounded.resize(0);
                    return anchor.deepen(0.35 * room_mw);
                });
            }
            if (bounded.size() > 0 && !(ranking.rest_mw(max(sorted.first, bounded[0].ranks.last)) > 0.8 * room_mw)) {
                return min(sorted.size(), max(least_round, sorted.first / 8));
            }
            const Range ranks{sorted.first,
                              partition_point(sorted, [&](int rank) { return ranking.rest_mw(rank) > 0.6 * room_mw; })};
            const auto bounds = anchor.template list<Unranked>();
            team.once([&] {
                bounded.resize(1);
                bounded[0] = {ranks};
                bounds.resize(ranks.size() * cases.count);
            });
            bound_each_case(team, anchor.network, cases, anchor.index, anchor.network.outline_of(anchor.index).station,
                            ranking, ranks, bounds.data());
        }
        return 0;
    }

    template <class Lists>
    RIKAKU_HOST_DEVICE bool case_stops(const VariedAnchor<Lists>& varied, int c) const {
        const Anchor<Lists>& anchor = varied.plain();
        const auto bounded = anchor.template list<BoundedRanks>();
        const Range ranks = bounded.size() > 0 ? bounded[0].ranks : Range{};
        const int next = anchor.evaluated();
        const int beyond = max(next, ranks.last);
        const Unranked own =
            next < ranks.last ? anchor.template list<Unranked>()[(next - ranks.first) * cases.count + c] : Unranked{};
        return anchor.template list<Goal>()[c].stops(
            varied.sum(c), max(own.greatest_mw, anchor.ranking.greatest_mw(beyond)),
            own.sum_mw * rounding_allowance(ranks.size()) + anchor.ranking.rest_mw(beyond));
    }

    template <class Team, class Lists>
    RIKAKU_HOST_DEVICE void list_baseline_pairs(const Team& team, const VariedAnchor<Lists>& victim) const {
        const int pairs = victim.plain().evaluated();
        const auto records = victim.plain().template list<PairRecord>();
        team.once([&] { records.resize(pairs); });
        for_each_index(team, pairs, [&](int rank) {
            for (int k = 0; k < criteria; ++k) {
                if (const PairRecord record = victim.under(k).record(rank, 0, 0);
                    k == 0 || record.single_db > records[rank].single_db) {
                    records[rank] = record;
                }
            }
        });
        team.once([&] {
            const Goal& goal = victim.plain().template list<Goal>()[0];
            int listed = 0;
            for (int rank = 0; rank < pairs; ++rank) {
                if (goal.lists(records[rank])) {
                    records[listed++] = records[rank];
                }
            }
            records.resize(listed);
        });
    }

    template <class Team, class Lists>
    RIKAKU_HOST_DEVICE void find_causes(const Team& team, const VariedAnchor<Lists>& victim) const {
        const auto causes = victim.plain().template list<Cause>();
        team.once([&] {
            for (int c = 1; c < cases.count; ++c) {
                if (victim.fails_in(c)) {
                    causes.resize(causes.size() + 1);
                    causes[causes.size() - 1].c = c;
                }
            }
        });
        for_each_index(team, causes.size(),
                       [&](int number) { find_cause(victim.under_deciding(causes[number].c), causes[number]); });
    }

    /// A receiver that bears a variant's whole range bears any part of it. So the whole ranges go first.
    template <class Team, class Lists>
    RIKAKU_HOST_DEVICE void find_first_failures(const Team& team, const VariedAnchor<Lists>& victim,
                                                bool can_newly_fail) const {
        const auto failures = victim.plain().template list<FirstFailure>();
        team.once([&] { failures.resize(int(relaxations.size)); });
        for (int turn = 0; turn < 2; ++turn) {
            for_each_index(team, failures.size(), [&](int number) {
                const RelaxationTask& task = relaxations[number];
                if (const bool is_whole = task.whole == number; is_whole == (turn == 0)) {
                    const bool may_fail = can_newly_fail && (is_whole || failures[task.whole].step <= task.steps);
                    int step = task.steps + 1;
                    for (int k = 0; may_fail && k < criteria; ++k) {
                        step = min(step, first_failure(victim.under(k), task, &selected_ends[task.selection]).step);
                    }
                    failures[number] = {step};
                }
            });
        }
    }
};

} // namespace rikaku
