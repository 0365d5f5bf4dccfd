#pragma once

#include "rikaku/host/studies/replan/search/coupling.hpp"

namespace rikaku::planning {

/// A plan and each receiver's sum under it, kept up to date move by move. Threads may work on separate regions at once.
class PlanState {
public:
    /// The first three must outlive it.
    PlanState(const Problem& problem, const ChannelModel& model, const Coupling& coupling);

    const Problem& problem() const { return *problem_; }
    const ChannelModel& model() const { return *model_; }
    const Coupling& coupling() const { return *coupling_; }

    const Assignment& assignment() const { return assignment_; }
    void assign(const Assignment& assignment);
    Option option_of_row(int row) const { return assignment_.options[problem_->rows[row].hop]; }
    bool is_moved(int hop) const { return assignment_.options[hop] != problem_->hops[hop].home(); }

    /// By row: interference that the edges lack, as fresh runs showed. `recount` takes a change in.
    std::vector<double>& corrections() { return corrections_; }
    const std::vector<double>& corrections() const { return corrections_; }
    /// Sums a receiver's edges anew.
    void recount(int row);

    double sum(int row) const { return sums_[row]; }
    double limit(int row) const { return model_->limit(row, option_of_row(row).channel, assignment_.lowered[row]); }
    bool fails(int row) const { return fails_[row] != 0; }

    /// What an edge from `tx` to `rx` gives, were their hops on these options.
    float level(const Edge& edge, int tx, Option tx_option, int rx, Option rx_option) const {
        const Row& from = problem_->rows[tx];
        const Row& to = problem_->rows[rx];
        const float passed = model_->passed(model_->number_of(to.channel_list, rx_option.channel),
                                            model_->number_of(from.channel_list, tx_option.channel));
        if (passed == 0) {
            return 0;
        }
        return passed * model_->level(edge, from.channel_list, tx_option.channel) *
               model_->power_ratio(assignment_.lowered[tx]) *
               (are_crossed(from, to, tx_option.flipped != rx_option.flipped) ? edge.crossed : 1);
    }
    float level_into(const Edge& edge, int rx) const {
        return level(edge, edge.row, option_of_row(edge.row), rx, option_of_row(rx));
    }

    static bool are_crossed(const Row& a, const Row& b, bool one_is_flipped) {
        return int(a.polarization) * int(b.polarization) * (one_is_flipped ? -1 : 1) < 0;
    }

    /// Each adds its change to `score`, and the receivers that begin to fail to `newly_failing`.
    void move(int hop, Option option, Score& score, std::vector<int>& newly_failing);
    void set_power(int row, int lowered, Score& score, std::vector<int>& newly_failing);

    /// These leave the sums to `recount`.
    void put(int hop, Option option) { assignment_.options[hop] = option; }
    void put_power(int row, int lowered) { assignment_.lowered[row] = lowered; }

    Score score() const;

private:
    void add_outgoing(int row, double sign);
    void judge(int row, Score& score, std::vector<int>& newly_failing);

    const Problem* problem_;
    const ChannelModel* model_;
    const Coupling* coupling_;
    Assignment assignment_;
    std::vector<double> corrections_;
    std::vector<double> sums_;
    std::vector<std::uint8_t> fails_;
};

} // namespace rikaku::planning
