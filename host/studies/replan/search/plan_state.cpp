#include "rikaku/host/studies/replan/search/plan_state.hpp"

#include <tbb/parallel_for.h>

namespace rikaku::planning {

PlanState::PlanState(const Problem& problem, const ChannelModel& model, const Coupling& coupling)
    : problem_(&problem), model_(&model), coupling_(&coupling), passed_(model.passed_table()),
      corrections_(problem.rows.size()), rows_(problem.rows.size()) {
    assign(unchanged(problem));
}

void PlanState::assign(const Assignment& assignment) {
    assignment_ = assignment;
    tbb::parallel_for(0, static_cast<int>(rows_.size()), [&](int row) { tune(row); });
    tbb::parallel_for(0, static_cast<int>(rows_.size()), [&](int row) { recount(row); });
}

void PlanState::tune(int row) {
    const Row& fixed = problem_->rows[row];
    const Option option = assignment_.options[fixed.hop];
    TunedRow& tuned = rows_[row];
    note(row);
    tuned.limit = model_->limit(row, option.channel, assignment_.lowered[row]);
    tuned.hop = fixed.hop;
    tuned.is_changed = is_moved(fixed.hop) || assignment_.lowered[row] > 0;
    tuned.number = model_->number_of(fixed.channel_list, option.channel);
    tuned.reach = model_->entry_of(tuned.number);
    std::ranges::transform(model_->weights(fixed.channel_list, option.channel), tuned.weights.begin(),
                           [&](float weight) { return weight * model_->power_ratio(assignment_.lowered[row]); });
    tuned.polarization = std::int8_t(int(fixed.polarization) * (option.flipped ? -1 : 1));
}

void PlanState::put(int hop, Option option) {
    assignment_.options[hop] = option;
    std::ranges::for_each(problem_->hops[hop].rows, [&](int row) { tune(row); });
}

void PlanState::put_power(int row, int lowered) {
    assignment_.lowered[row] = lowered;
    tune(row);
}

void PlanState::note(int row) {
    if (notes_changes_ && !rows_[row].is_noted) {
        rows_[row].is_noted = true;
        changed_rows_.push_back(row);
    }
}

void PlanState::restore(const PlanState& origin) {
    for (const int row : changed_rows_) {
        const int hop = (rows_[row] = origin.rows_[row]).hop;
        assignment_.options[hop] = origin.assignment_.options[hop];
        assignment_.lowered[row] = origin.assignment_.lowered[row];
    }
    changed_rows_.clear();
}

double PlanState::sum_of_edges(int row) const {
    double sum = corrections_[row];
    for (const Edge& edge : coupling_->into(row)) {
        sum += level_into(edge, row);
    }
    return sum;
}

void PlanState::recount(int row) {
    TunedRow& tuned = rows_[row];
    tuned.sum = sum_of_edges(row);
    tuned.fails = tuned.sum > tuned.limit;
}

void PlanState::judge(int row, Effects& effects) {
    TunedRow& tuned = rows_[row];
    if (const bool fails_now = tuned.sum > tuned.limit; fails_now != tuned.fails) {
        tuned.fails = fails_now;
        effects.score.failing += fails_now ? 1 : -1;
        if (fails_now) {
            effects.newly_failing.push_back(row);
        }
    }
}

void PlanState::pass_on(int row, const TunedRow& before, Effects& effects) {
    const TunedRow after = rows_[row];
    const bool judges_at_once = !problem_->follows_first_release;
    for (const Edge& edge : coupling_->out_of(row)) {
        if (TunedRow& victim = rows_[edge.row]; victim.hop != after.hop) {
            note(edge.row);
            effects.former_sums.push_back({victim.sum, edge.row});
            victim.sum += double(level(edge, after, victim)) - level(edge, before, victim);
            if (judges_at_once) {
                judge(edge.row, effects);
            }
        }
    }
}

void PlanState::recount_hop(int hop, Effects& effects) {
    for (const int row : problem_->hops[hop].rows) {
        note(row);
        effects.former_sums.push_back({rows_[row].sum, row});
        rows_[row].sum = sum_of_edges(row);
    }
    for (const int row : problem_->hops[hop].rows) {
        judge(row, effects);
        // The search draws from the list of new failures. A first-release checkpoint needs that release's order.
        if (problem_->follows_first_release) {
            std::ranges::for_each(coupling_->out_of(row), [&](const Edge& edge) { judge(edge.row, effects); });
        }
    }
}

void PlanState::move(int hop, Option option, Effects& effects) {
    const Hop& moving = problem_->hops[hop];
    effects.score.flips += problem_->flips_of(option) - problem_->flips_of(assignment_.options[hop]);
    effects.score.cost -= is_moved(hop) ? moving.cost : 0;
    assignment_.options[hop] = option;
    effects.score.cost += is_moved(hop) ? moving.cost : 0;
    for (const int row : moving.rows) {
        const TunedRow before = rows_[row];
        tune(row);
        pass_on(row, before, effects);
    }
    recount_hop(hop, effects);
}

void PlanState::set_power(int row, int lowered, Effects& effects) {
    const TunedRow before = rows_[row];
    effects.score.power_steps += lowered - assignment_.lowered[row];
    put_power(row, lowered);
    pass_on(row, before, effects);
    recount_hop(before.hop, effects);
}

void PlanState::put_back_sums(Effects& effects, std::size_t kept) {
    for (; effects.former_sums.size() > kept; effects.former_sums.pop_back()) {
        TunedRow& tuned = rows_[effects.former_sums.back().row];
        tuned.sum = effects.former_sums.back().sum;
        tuned.fails = tuned.sum > tuned.limit;
    }
}

Score PlanState::score() const {
    return score_of(*problem_, assignment_, std::ranges::count(rows_, true, &TunedRow::fails));
}

} // namespace rikaku::planning
