#include "rikaku/host/studies/replan/mixtures.hpp"

#include "rikaku/host/runtime/assess.hpp"
#include "rikaku/host/studies/run/receivers.hpp"

#include <map>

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

/// The network with each changed row twice. The first plan's rows keep their numbers.
class DoubledNetwork {
public:
    DoubledNetwork(Session& session, const Hops& hops, const std::vector<int>& changed, const Assignment& first,
                   const Assignment& second)
        : session_(&session), problem_(&hops.problem()), spec_(session.scenario().network),
          links_(static_cast<int>(spec_.links.size())) {
        const std::vector<LinkSpec> placed = std::exchange(spec_.links, hops.links_under(first));
        const std::vector<LinkSpec> others = hops.links_under(second);
        for (const int hop : changed) {
            for (const int row : problem_->hops[hop].rows) {
                second_of_[row] = static_cast<int>(spec_.links.size());
                row_of_second_.push_back(row);
                spec_.links.push_back(others[row]);
            }
        }
        for (int row = 0; row < std::ssize(spec_.links); ++row) {
            spec_.links[row].tx.ground_m = placed[table_row(row)].tx.ground_m;
            spec_.links[row].rx.ground_m = placed[table_row(row)].rx.ground_m;
        }
    }

    /// One guard for each row, under one criterion. A pair that is not listed counts in both of its versions.
    std::vector<Guard> guards(const std::vector<int>& rows, const std::vector<double>& margins_db, int criterion,
                              const SkipRules& rules) {
        if (!session_->scenario().network.criteria.empty()) {
            spec_.criteria = {session_->scenario().network.criteria[criterion]};
        }
        const Network network(spec_, session_->loaded().environment());
        std::vector<Guard> guards;
        std::map<int, std::size_t> guard_of_row;
        for (const int row : rows) {
            guard_of_row[row] = guards.size();
            guards.push_back({row, problem_->rows[row].hop});
        }
        std::vector<Receiver> anchors;
        for (const Receiver& rx : network.view().receivers) {
            if (guard_of_row.contains(table_row(rx.station.row))) {
                anchors.push_back(rx);
            }
        }
        const EngineOutput output = evaluate(network, anchors, rules);
        auto pair = output.pairs.begin();
        for (std::size_t anchor = 0; anchor < anchors.size(); ++anchor) {
            const int victim = anchors[anchor].station.row;
            Guard& guard = guards[guard_of_row.at(table_row(victim))];
            check_finite(output.sums[anchor], session_->scenario().receiver_id(guard.row));
            const double unit_mw = from_db(anchors[anchor].limits.aggregate_dbm - margins_db[guard.row]);
            const int plan = is_second(victim) ? 1 : 0;
            double known_mw = output.sums[anchor].sum_mw;
            for (; pair != output.pairs.end() && pair->victim == victim; ++pair) {
                if (const int source = table_row(pair->interferer);
                    is_summed(pair->kind) && second_of_.contains(source)) {
                    const double level_mw = from_db(max(-3000.0, double(pair->level_db)));
                    known_mw -= level_mw;
                    term_for(guard, problem_->rows[source].hop).load[plan][is_second(pair->interferer) ? 1 : 0] +=
                        level_mw / unit_mw;
                }
            }
            guard.known[plan] = max(0.0, known_mw) / unit_mw;
            guard.skipped[plan] = output.sums[anchor].skipped_mw / unit_mw;
        }
        return guards;
    }

private:
    bool is_second(int row) const { return row >= links_ && row < std::ssize(spec_.links); }
    /// The row's number in the scenario.
    int table_row(int row) const {
        return is_second(row) ? row_of_second_[row - links_]
                              : row - (row < links_ ? 0 : static_cast<int>(row_of_second_.size()));
    }

    static Mixtures::Term& term_for(Guard& guard, int hop) {
        const auto found = std::ranges::find(guard.terms, hop, &Mixtures::Term::hop);
        return found != guard.terms.end() ? *found : guard.terms.emplace_back(Mixtures::Term{hop});
    }

    EngineOutput evaluate(const Network& network, const std::vector<Receiver>& anchors, const SkipRules& rules) const {
        const NearCubes near = network.near(anchors);
        NetworkView view = network.view();
        view.set_anchors({{}, span_of(anchors), near.view()});
        return run_sums(*session_, view, {"mixed plans", 1}, rules, true);
    }

    Session* session_;
    const planning::Problem* problem_;
    NetworkSpec spec_;
    int links_;
    std::map<int, int> second_of_;
    std::vector<int> row_of_second_;
};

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
    for (int hop = 0; hop < std::ssize(problem.hops); ++hop) {
        if (differs(problem, first, second, hop)) {
            hops_.push_back(hop);
        }
    }
    std::vector<int> rows;
    for (int row = 0; !hops_.empty() && row < std::ssize(problem.rows); ++row) {
        if (!std::isnan(margins_db[row]) && may_come_near(model, {&first, &second}, row)) {
            rows.push_back(row);
        }
    }
    if (rows.empty()) {
        return;
    }
    DoubledNetwork network(session, hops, hops_, first, second);
    const double target_db = problem.target_margin_db;
    for (int criterion = 0; criterion < session.network().physics().criterion_count(); ++criterion) {
        std::vector<int> undecided;
        for (Guard& guard : network.guards(rows, margins_db, criterion, {false, 0, target_db + 32, Aim::list})) {
            is_undecided(guard) ? undecided.push_back(guard.row) : guards_.push_back(std::move(guard));
        }
        if (!undecided.empty()) {
            std::ranges::move(network.guards(undecided, margins_db, criterion, {true, 0, target_db + 70, Aim::list}),
                              std::back_inserter(guards_));
        }
    }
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
