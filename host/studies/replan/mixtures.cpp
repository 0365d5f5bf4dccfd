#include "rikaku/host/studies/replan/mixtures.hpp"

#include "rikaku/host/runtime/assess.hpp"
#include "rikaku/host/studies/run/receivers.hpp"

#include <map>
#include <ranges>
#include <set>

namespace rikaku {
namespace {

using planning::Assignment;
using Guard = Mixtures::Guard;

bool differs(const planning::Problem& problem, const Assignment& a, const Assignment& b, int hop) {
    return a.options[hop] != b.options[hop] ||
           std::ranges::any_of(problem.hops[hop].rows, [&](int row) { return a.lowered[row] != b.lowered[row]; });
}

/// Whether any mixture could bring a receiver to its limit in the search's model, with room for that model's errors.
bool may_come_near(const planning::PlanState& state, const std::array<const Assignment*, 2>& plans, int row) {
    constexpr double room = 1.3;
    const planning::Problem& problem = state.problem();
    const planning::ChannelModel& model = state.model();
    const planning::Row& own = problem.rows[row];
    for (const Assignment* own_plan : plans) {
        const planning::Option option = own_plan->options[own.hop];
        double sum = state.coupling().left_out(row) + max(0.0, state.corrections()[row]);
        for (const Edge& edge : state.coupling().into(row)) {
            const auto level = [&](const Assignment* plan) {
                return state.level(edge, edge.row, plan->options[problem.rows[edge.row].hop], row, option) /
                       model.power_ratio(state.assignment().lowered[edge.row]);
            };
            sum += room * max(level(plans[0]), level(plans[1]));
        }
        if (sum > model.limit(row, option.channel, own_plan->lowered[row])) {
            return true;
        }
    }
    return false;
}

Mixtures::Term& term_for(Guard& guard, int hop) {
    const auto found = std::ranges::find(guard.terms, hop, &Mixtures::Term::hop);
    return found != guard.terms.end() ? *found : guard.terms.emplace_back(Mixtures::Term{hop});
}

/// One guard for each of some rows, under one criterion. The session's network must have the first plan, and the
/// `changed` rows added once more with the second. A pair that is not listed counts in both of its versions.
std::vector<Guard> guards_of(Session& session, const planning::Problem& problem, const std::vector<int>& changed,
                             const std::vector<int>& rows, const std::vector<double>& margins_db, int criterion,
                             const SkipRules& rules) {
    const NetworkSpec& spec = session.scenario().network;
    const Network& network = session.network();
    const Range seconds{static_cast<int>(spec.links.size() - changed.size()), static_cast<int>(spec.links.size())};
    const auto plan_of = [=](int row) { return row >= seconds.first && row < seconds.last ? 1 : 0; };
    const auto table_row = [&](int row) {
        return plan_of(row) == 1 ? changed[row - seconds.first] : row - (row < seconds.first ? 0 : seconds.size());
    };
    std::map<int, Guard> guards;
    std::ranges::for_each(rows, [&](int row) { guards[row] = {row, problem.rows[row].hop}; });
    std::vector<int> anchors;
    std::ranges::copy_if(network.rows_by_place(), std::back_inserter(anchors),
                         [&](int row) { return guards.contains(table_row(row)); });
    Scope scope = network.whole(spec, Role::receiver);
    if (!spec.criteria.empty()) {
        scope.physics.criteria = scope.physics.criteria.part(criterion, 1);
        scope.physics.propagation.settings.time = spec.criteria[criterion].time;
    }
    const RowSums found =
        run_sums(session, Arrangement(network.source(spec, scope)), anchors, {"mixed plans", 1}, rules, true);

    const std::set<int> is_changed(changed.begin(), changed.end());
    auto pair = found.pairs.begin();
    for (const int victim : anchors) {
        Guard& guard = guards.at(table_row(victim));
        const InterferenceSum sum = assess(session.scenario(), network, victim, found.of(victim)).sum();
        const double unit_mw = from_db(network.receiver(victim).limits.aggregate_dbm - margins_db[guard.row]);
        double known_mw = sum.sum_mw;
        for (; pair != found.pairs.end() && pair->victim == victim; ++pair) {
            if (const int source = table_row(pair->interferer); is_summed(pair->kind) && is_changed.contains(source)) {
                const double level_mw = from_db(max(-3000.0, double(pair->level_db)));
                known_mw -= level_mw;
                term_for(guard, problem.rows[source].hop).load[plan_of(victim)][plan_of(pair->interferer)] +=
                    level_mw / unit_mw;
            }
        }
        guard.known[plan_of(victim)] = max(0.0, known_mw) / unit_mw;
        guard.skipped[plan_of(victim)] = sum.skipped_mw / unit_mw;
    }
    const auto all = guards | std::views::values;
    return {all.begin(), all.end()};
}

/// No sum counts a pair of one group or of one site. If the two are apart in frequency in both plans, they must be so
/// between.
std::vector<Guard> guards_of_uncounted_pairs(const Network& network, const planning::PlanState& state,
                                             const std::array<const Assignment*, 2>& plans) {
    const planning::Problem& problem = state.problem();
    std::vector<Guard> guards;
    for (int row = 0; row < std::ssize(problem.rows); ++row) {
        const int own_hop = problem.rows[row].hop;
        for (const Edge& edge : state.coupling().into(row)) {
            const int hop = problem.rows[edge.row].hop;
            const Station& tx = network.transmitter(edge.row).station;
            const Station& rx = network.receiver(row).station;
            if (plans[0]->options[own_hop] == plans[1]->options[own_hop] ||
                plans[0]->options[hop] == plans[1]->options[hop] ||
                (!tx.is_grouped_with(rx) &&
                 geodesic_between(tx.site, rx.site).distance_km >= network.physics().same_site_km)) {
                continue;
            }
            Mixtures::Term& term = term_for(guards.emplace_back(Guard{row, own_hop}), hop);
            for (int both = 0; both < 4; ++both) {
                term.load[both / 2][both % 2] =
                    state.level(edge, edge.row, plans[both % 2]->options[hop], row, plans[both / 2]->options[own_hop]);
            }
        }
    }
    return guards;
}

/// The edit that gives a network the first plan, and adds the `changed` rows once more, as the second plan has them.
RowEdits edit_to_both(const Scenario& scenario, const Hops& hops, const std::vector<int>& changed,
                      const Assignment& first, const Assignment& second) {
    RowEdits edits = hops.edit_to(scenario.network, first);
    int count = static_cast<int>(scenario.link_labels.size());
    for (const int row : changed) {
        edits.rows.push_back(
            {count++, hops.link_under(scenario.network, second, row), RowText{scenario.link_labels[row]}});
    }
    edits.link_count = count;
    return edits;
}

/// Whether the skipped pairs could decide, in either plan or one change away from it.
bool is_undecided(const Guard& guard) {
    for (const int own : {0, 1}) {
        const auto is_open = [&](double load) { return load <= 1.001 && load + guard.skipped[own] > 1; };
        for (const int others : {0, 1}) {
            double load = guard.known[own];
            for (const Mixtures::Term& term : guard.terms) {
                load += term.load[own][term.hop == guard.hop ? own : others];
            }
            if (is_open(load) || std::ranges::any_of(guard.terms, [&](const Mixtures::Term& term) {
                    return is_open(load - term.load[own][others] + term.load[own][1 - others]);
                })) {
                return true;
            }
        }
    }
    return false;
}

} // namespace

Mixtures::Mixtures(Session& session, const Hops& hops, const planning::PlanState& model, const Assignment& first,
                   const Assignment& second, const std::vector<double>& margins_db)
    : is_second_(hops.problem().hops.size()), guards_of_hop_(is_second_.size()) {
    const planning::Problem& problem = hops.problem();
    std::vector<int> changed;
    for (int hop = 0; hop < std::ssize(problem.hops); ++hop) {
        if (differs(problem, first, second, hop)) {
            hops_.push_back(hop);
            std::ranges::copy(problem.hops[hop].rows, std::back_inserter(changed));
        }
    }
    std::vector<int> rows;
    for (int row = 0; !hops_.empty() && row < std::ssize(problem.rows); ++row) {
        if (!std::isnan(margins_db[row]) && may_come_near(model, {&first, &second}, row)) {
            rows.push_back(row);
        }
    }
    const auto add_guards = [&](int criterion) {
        const double target_db = problem.target_margin_db;
        std::vector<int> undecided;
        for (Guard& guard :
             guards_of(session, problem, changed, rows, margins_db, criterion, {false, 0, target_db + 32, Aim::list})) {
            is_undecided(guard) ? undecided.push_back(guard.row) : guards_.push_back(std::move(guard));
        }
        if (!undecided.empty()) {
            std::ranges::move(guards_of(session, problem, changed, undecided, margins_db, criterion,
                                        {true, 0, target_db + 70, Aim::list}),
                              std::back_inserter(guards_));
        }
    };
    if (!rows.empty()) {
        RowEdits edits = edit_to_both(session.scenario(), hops, changed, first, second);
        session.with_edit(edits, [&] {
            std::ranges::for_each(rows_in({0, session.network().physics().criterion_count()}), add_guards);
        });
    }
    std::ranges::move(guards_of_uncounted_pairs(session.network(), model, {&first, &second}),
                      std::back_inserter(guards_));
    for (int number = 0; number < std::ssize(guards_); ++number) {
        Guard& guard = guards_[number];
        guard.most = max(1.0, load_if_all(guard, 0));
        guards_of_hop_[guard.hop].push_back(number);
        for (const Term& term : guard.terms) {
            guards_of_hop_[term.hop].push_back(number);
        }
    }
}

double Mixtures::load_if_all(const Guard& guard, int plan) const {
    const int own = std::ranges::binary_search(hops_, guard.hop) ? plan : 0;
    double load = guard.known[own] + guard.skipped[own];
    for (const Term& term : guard.terms) {
        load += term.load[own][plan];
    }
    return load;
}

void Mixtures::trust_second_plan() {
    for (Guard& guard : guards_) {
        guard.most = max(guard.most, load_if_all(guard, 1));
    }
}

double Mixtures::load(const Guard& guard) const {
    const int own = is_second_[guard.hop];
    double load = guard.known[own] + guard.skipped[own];
    for (const Term& term : guard.terms) {
        load += term.load[own][is_second_[term.hop]];
    }
    return load;
}

const Guard* Mixtures::broken_by(std::span<const int> hops) const {
    for (const int hop : hops) {
        for (const int number : guards_of_hop_[hop]) {
            if (load(guards_[number]) > guards_[number].most) {
                return &guards_[number];
            }
        }
    }
    return nullptr;
}

} // namespace rikaku
