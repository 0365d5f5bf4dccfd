#include "rikaku/host/studies/replan/search/plan_state.hpp"

#include <tbb/parallel_for.h>

namespace rikaku::planning {

PlanState::PlanState(const Problem& problem, const ChannelModel& model, const Coupling& coupling)
    : problem_(&problem), model_(&model), coupling_(&coupling), corrections_(problem.rows.size()),
      sums_(problem.rows.size()), fails_(problem.rows.size()) {
    assign(unchanged(problem));
}

void PlanState::assign(const Assignment& assignment) {
    assignment_ = assignment;
    tbb::parallel_for(0, static_cast<int>(sums_.size()), [&](int row) { recount(row); });
}

void PlanState::recount(int row) {
    double sum = corrections_[row];
    for (const Edge& edge : coupling_->into(row)) {
        sum += level_into(edge, row);
    }
    sums_[row] = sum;
    fails_[row] = sum > limit(row) ? 1 : 0;
}

void PlanState::add_outgoing(int row, double sign) {
    const Option own = option_of_row(row);
    for (const Edge& edge : coupling_->out_of(row)) {
        sums_[edge.row] += sign * level(edge, row, own, edge.row, option_of_row(edge.row));
    }
}

void PlanState::judge(int row, Score& score, std::vector<int>& newly_failing) {
    const bool fails_now = sums_[row] > limit(row);
    if (fails_now != fails(row)) {
        fails_[row] = fails_now ? 1 : 0;
        score.failing += fails_now ? 1 : -1;
        if (fails_now) {
            newly_failing.push_back(row);
        }
    }
}

void PlanState::move(int hop, Option option, Score& score, std::vector<int>& newly_failing) {
    const Hop& moving = problem_->hops[hop];
    score.flips += problem_->flips_of(option) - problem_->flips_of(assignment_.options[hop]);
    score.cost -= is_moved(hop) ? moving.cost : 0;
    std::ranges::for_each(moving.rows, [&](int row) { add_outgoing(row, -1); });
    assignment_.options[hop] = option;
    std::ranges::for_each(moving.rows, [&](int row) { add_outgoing(row, 1); });
    score.cost += is_moved(hop) ? moving.cost : 0;
    for (const int row : moving.rows) {
        const std::uint8_t failed = fails_[row];
        recount(row);
        fails_[row] = failed;
    }
    for (const int row : moving.rows) {
        judge(row, score, newly_failing);
        std::ranges::for_each(coupling_->out_of(row), [&](const Edge& edge) { judge(edge.row, score, newly_failing); });
    }
}

void PlanState::set_power(int row, int lowered, Score& score, std::vector<int>& newly_failing) {
    add_outgoing(row, -1);
    score.power_steps += lowered - std::exchange(assignment_.lowered[row], lowered);
    add_outgoing(row, 1);
    judge(row, score, newly_failing);
    std::ranges::for_each(coupling_->out_of(row), [&](const Edge& edge) { judge(edge.row, score, newly_failing); });
}

Score PlanState::score() const { return score_of(*problem_, assignment_, std::ranges::count(fails_, 1)); }

} // namespace rikaku::planning
