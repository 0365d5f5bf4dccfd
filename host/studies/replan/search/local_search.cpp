#include "rikaku/host/studies/replan/search/local_search.hpp"

#include <algorithm>
#include <ranges>

namespace rikaku::planning {
namespace {

/// An iteration is judged without its changes of polarisation. Many a way to move one hop fewer leads through a plan
/// that has more of them, and `try_home` takes back those that are needless.
Score apart_from_flips(Score score) {
    score.flips = 0;
    return score;
}

} // namespace

bool may_use(const Hop& hop, int channel, const OpenChannels& open) {
    return open[hop.plan][channel] != 0 && hop.vacated[channel] == 0;
}

LocalSearch::LocalSearch(PlanState& state, const OpenChannels& open, std::uint64_t seed)
    : state_(&state), problem_(&state.problem()), open_(&open), random_(seed),
      failure_weight_(3 * double(problem_->greatest_cost)) {}

void LocalSearch::begin() {
    effects_.score = {};
    journal_.clear();
    effects_.newly_failing.clear();
    effects_.former_sums.clear();
    tabu_.clear();
}

void LocalSearch::apply(const Move& move) {
    const Assignment& now = state_->assignment();
    if (move.row >= 0) {
        journal_.push_back(
            {{move.hop, {}, move.row, now.lowered[move.row]}, effects_.score, effects_.former_sums.size()});
        state_->set_power(move.row, move.lowered, effects_);
    } else {
        journal_.push_back({{move.hop, now.options[move.hop]}, effects_.score, effects_.former_sums.size()});
        state_->move(move.hop, move.option, effects_);
    }
}

void LocalSearch::undo_to(std::size_t length) {
    for (; journal_.size() > length; journal_.pop_back()) {
        const WayBack& back = journal_.back();
        if (back.row >= 0) {
            state_->put_power(back.row, back.lowered);
        } else {
            state_->put(back.hop, back.option);
        }
        state_->put_back_sums(effects_, back.former_sums);
        effects_.score = back.score;
    }
}

bool LocalSearch::finish() {
    if (effects_.score.failing <= 0) {
        tidy_up();
    }
    if (apart_from_flips(effects_.score) > Score{}) {
        undo_to(0);
    }
    return apart_from_flips(effects_.score) < Score{};
}

LocalSearch::Move LocalSearch::best_option(int hop) {
    const Hop& moving = problem_->hops[hop];
    const Option now = state_->assignment().options[hop];
    scales_.weigh(*state_, hop);
    Move best;
    for (int k = 0; k < 2 * std::ssize(moving.vacated); ++k) {
        const Option option{k / 2, k % 2 == 1};
        if (option == now || (option.flipped && !moving.can_flip) || !may_use(moving, option.channel, *open_)) {
            continue;
        }
        const int moves = (option != moving.home() ? 1 : 0) - (state_->is_moved(hop) ? 1 : 0);
        const double value = scales_.burden_of(option) + double(moves * moving.cost) / failure_weight_ +
                             (option != moving.home() ? 0.1 * moving.shunned[option.channel] : 0) +
                             0.04 * problem_->flips_of(option) + random_.between(0, 0.02);
        if (value < best.value) {
            best = {.hop = hop, .option = option, .value = value};
        }
    }
    return best;
}

LocalSearch::Move LocalSearch::lower_power(int row, int victim, double level) {
    const ChannelModel& model = state_->model();
    const int now = state_->assignment().lowered[row];
    const int most = problem_->rows[row].power_steps;
    const double room = state_->limit(victim) - (state_->sum(victim) - level);
    const auto own_limit = [&](int lowered) { return model.limit(row, state_->option_of_row(row).channel, lowered); };
    int lowered = now;
    // As far as the victim needs, but not so far that its own receiver fails.
    while (lowered < most && level * model.power_ratio(lowered) / model.power_ratio(now) > room &&
           state_->sum(row) <= own_limit(lowered + 1)) {
        ++lowered;
    }
    if (lowered == now) {
        return {};
    }
    const double after = state_->sum(victim) - level * (1 - model.power_ratio(lowered) / model.power_ratio(now));
    return {problem_->rows[row].hop,
            {},
            row,
            lowered,
            burden(float(after / state_->limit(victim))) - burden(float(state_->sum(victim) / state_->limit(victim))) +
                random_.between(0, 0.02)};
}

LocalSearch::Move LocalSearch::restore_power(int row) const {
    for (int lowered = state_->assignment().lowered[row] - 1; lowered >= 0; --lowered) {
        if (state_->sum(row) <= state_->model().limit(row, state_->option_of_row(row).channel, lowered)) {
            // What that does to others is not weighed, so it counts as half a repair.
            return {problem_->rows[row].hop, {}, row, lowered, -0.5};
        }
    }
    return {};
}

LocalSearch::Move LocalSearch::best_move_for(int row) {
    constexpr std::size_t most_interferers = 3;
    std::vector<std::pair<double, int>>& strongest = strongest_;
    strongest.clear();
    // Moving a hop that gives less than this cannot help much.
    const double least = problem_->follows_first_release ? 0 : 0.002 * state_->limit(row);
    for (const Edge& edge : state_->coupling().into(row)) {
        const int hop = state_->tuned(edge.row).hop;
        if (const double level = state_->level_into(edge, row);
            level > least && problem_->hops[hop].is_movable() && !is_tabu(hop)) {
            // Shaken, so that a lesser interferer has its turn too.
            strongest.emplace_back(-level * square(random_.between(0.1, 1)), edge.row);
        }
    }
    const std::size_t count = min(most_interferers, strongest.size());
    std::ranges::partial_sort(strongest, strongest.begin() + std::ptrdiff_t(count));
    Move best = restore_power(row);
    const auto consider = [&](const Move& move) { best = move.value < best.value ? move : best; };
    if (const int own = problem_->rows[row].hop; problem_->hops[own].is_movable() && !is_tabu(own)) {
        consider(best_option(own));
    }
    for (const int tx : std::span(strongest).first(count) | std::views::values) {
        consider(best_option(problem_->rows[tx].hop));
        if (problem_->rows[tx].power_steps > 0) {
            consider(lower_power(
                tx, row, state_->level_into(*std::ranges::find(state_->coupling().into(row), tx, &Edge::row), row)));
        }
    }
    return best;
}

void LocalSearch::repair(int steps) {
    constexpr std::size_t tenure = 6;
    // A chain may pass through worse plans, so it is cut back to its best.
    Score best = effects_.score;
    std::size_t best_length = journal_.size();
    for (int step = 0; step < steps; ++step) {
        std::erase_if(effects_.newly_failing, [&](int row) { return !state_->fails(row); });
        if (effects_.newly_failing.empty()) {
            break;
        }
        const int row = random_.one_of(effects_.newly_failing);
        const Move move = best_move_for(row);
        if (move.hop < 0) {
            std::erase(effects_.newly_failing, row);
            continue;
        }
        apply(move);
        if (move.row < 0) {
            tabu_.push_back(move.hop);
        }
        if (tabu_.size() > tenure) {
            tabu_.erase(tabu_.begin());
        }
        if (apart_from_flips(effects_.score) <= apart_from_flips(best)) {
            best = effects_.score;
            best_length = journal_.size();
        }
    }
    undo_to(best_length);
}

void LocalSearch::try_home(int hop) {
    const auto attempt = [&](const Move& move) {
        const Score before = effects_.score;
        apply(move);
        if (effects_.score > before) {
            undo_to(journal_.size() - 1);
        }
        return effects_.score < before;
    };
    const Hop& moved = problem_->hops[hop];
    if (state_->is_moved(hop) && may_use(moved, moved.home_channel, *open_)) {
        attempt({hop, moved.home()});
    }
    if (const Option now = state_->assignment().options[hop];
        problem_->flips_of(now) > 0 && may_use(moved, now.channel, *open_)) {
        attempt({hop, {now.channel, false}});
    }
    for (const int row : moved.rows) {
        while (state_->assignment().lowered[row] > 0 &&
               attempt({hop, {}, row, state_->assignment().lowered[row] - 1})) {
        }
    }
}

void LocalSearch::tidy_up() {
    // The changed hops, and those that their former settings would have troubled at home.
    std::vector<int> hops;
    for (const Move& back : journal_) {
        hops.push_back(back.hop);
        const Option former = back.row < 0 ? back.option : state_->assignment().options[back.hop];
        const auto note = [&](const Edge& edge, int row, bool is_outgoing) {
            if (edge.most < telling_share || !state_->tuned(edge.row).is_changed) {
                return;
            }
            const int other = state_->tuned(edge.row).hop;
            if (const Option home = problem_->hops[other].home();
                (is_outgoing ? state_->level(edge, row, former, edge.row, home)
                             : state_->level(edge, edge.row, home, row, former)) >= telling_share) {
                hops.push_back(other);
            }
        };
        for (const int row : problem_->hops[back.hop].rows) {
            std::ranges::for_each(state_->coupling().out_of(row), [&](const Edge& edge) { note(edge, row, true); });
            std::ranges::for_each(state_->coupling().into(row), [&](const Edge& edge) { note(edge, row, false); });
        }
    }
    std::ranges::sort(hops);
    hops.erase(std::ranges::unique(hops).begin(), hops.end());
    for (std::size_t left = hops.size(); left > 0; --left) {
        std::swap(hops[random_.below(left)], hops[left - 1]);
        try_home(hops[left - 1]);
    }
}

bool LocalSearch::repair_receiver(int row) {
    begin();
    effects_.newly_failing.push_back(row);
    repair(random_.below(4) == 0 ? 40 : 8);
    return finish();
}

bool LocalSearch::revisit_hop(int hop) {
    begin();
    const Hop& moved = problem_->hops[hop];
    const bool goes_home = may_use(moved, moved.home_channel, *open_);
    if (const Move move = goes_home ? Move{hop, moved.home()} : best_option(hop); move.hop >= 0) {
        apply(move);
    }
    for (const int row : moved.rows) {
        if (state_->assignment().lowered[row] > 0) {
            apply({hop, {}, row, 0});
        }
    }
    // Mostly the others must give way; sometimes the hop may look for another place itself.
    if (random_.below(4) != 0) {
        tabu_.push_back(hop);
    }
    repair(random_.below(8) == 0 ? 16 : 5);
    return finish();
}

void LocalSearch::list_changes(int iteration, std::vector<KeptChange>& changes) const {
    const Assignment& now = state_->assignment();
    for (auto back = journal_.begin(); back != journal_.end(); ++back) {
        const bool is_first = std::none_of(journal_.begin(), back, [&](const Move& earlier) {
            return earlier.hop == back->hop && earlier.row == back->row;
        });
        if (is_first &&
            (back->row < 0 ? now.options[back->hop] != back->option : now.lowered[back->row] != back->lowered)) {
            changes.push_back(
                {iteration, back->hop, now.options[back->hop], back->row, back->row < 0 ? 0 : now.lowered[back->row]});
        }
    }
}

bool LocalSearch::replay(std::span<const KeptChange> changes) {
    begin();
    for (const KeptChange& change : changes) {
        apply({change.hop, change.option, change.row, change.lowered});
    }
    if (apart_from_flips(effects_.score) > Score{}) {
        undo_to(0);
    }
    return apart_from_flips(effects_.score) < Score{};
}

bool LocalSearch::evict(int hop) {
    begin();
    const Move move = best_option(hop);
    if (move.hop >= 0) {
        apply(move);
    }
    return move.hop >= 0;
}

} // namespace rikaku::planning
