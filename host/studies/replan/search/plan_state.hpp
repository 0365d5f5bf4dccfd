#pragma once

#include "rikaku/host/studies/replan/search/coupling.hpp"

namespace rikaku::planning {

/// A row as the plan has it. All that an edge needs of its two ends stands in one cache line each.
struct alignas(64) TunedRow {
    double sum = 0;
    float limit = 1;
    int hop = 0;
    int number = 0;                 ///< Of its channel.
    ChannelTable::Entry reach{};    ///< The channels that its receiver hears.
    std::array<float, 3> weights{}; ///< Of an edge's levels, with its power.
    std::int8_t polarization = 0;   ///< Two of these multiply to -1 if they are opposite.
    bool fails = false;
    bool is_changed = false; ///< Its channel, polarisation or power is not that of the table.
    bool is_noted = false;   ///< It is in the list of changed rows.

    /// What one of its transmitter's edges gives before the IRF.
    float level(const Edge& edge) const {
        return max(0.0F, edge.levels[0] * weights[0] + edge.levels[1] * weights[1] + edge.levels[2] * weights[2]);
    }
};

/// What some moves have done.
struct Effects {
    struct FormerSum {
        double sum;
        int row;
    };

    Score score; ///< Its change.
    std::vector<int> newly_failing;
    std::vector<FormerSum> former_sums; ///< Putting these back is much cheaper than the opposite moves.
};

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

    const TunedRow& tuned(int row) const { return rows_[row]; }
    double sum(int row) const { return rows_[row].sum; }
    double limit(int row) const { return rows_[row].limit; }
    bool fails(int row) const { return rows_[row].fails; }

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
    float level(const Edge& edge, const TunedRow& tx, const TunedRow& rx) const {
        const Range& heard = rx.reach.neighbours;
        const bool is_heard = unsigned(tx.number - heard.first) < unsigned(heard.size());
        // There is no branch, because none could be foreseen.
        const std::array<float, 2> by_polarization{1, edge.crossed};
        return float(is_heard) * passed_[int(is_heard) * (rx.reach.base + tx.number)] * tx.level(edge) *
               by_polarization[std::size_t(tx.polarization * rx.polarization < 0)];
    }
    float level_into(const Edge& edge, int rx) const { return level(edge, rows_[edge.row], rows_[rx]); }
    static bool are_crossed(const Row& a, const Row& b, bool one_is_flipped) {
        return int(a.polarization) * int(b.polarization) * (one_is_flipped ? -1 : 1) < 0;
    }

    void move(int hop, Option option, Effects& effects);
    void set_power(int row, int lowered, Effects& effects);

    /// Puts back all but the first `kept` former sums. Their moves must have been taken back by `put` and `put_power`.
    void put_back_sums(Effects& effects, std::size_t kept);

    /// These leave the sums to `recount`.
    void put(int hop, Option option);
    void put_power(int row, int lowered);

    /// From now on, it notes which rows change. No other thread may then use it.
    void note_changes() { notes_changes_ = true; }
    /// Takes back every noted change, to the last bit. `origin` must be as this was before them.
    void restore(const PlanState& origin);

    Score score() const;

private:
    void tune(int row);
    void note(int row);
    /// Changes the sums of other hops' receivers, from what a transmitter gave them as `before`.
    void pass_on(int row, const TunedRow& before, Effects& effects);
    void recount_hop(int hop, Effects& effects);
    double sum_of_edges(int row) const;
    void judge(int row, Effects& effects);

    const Problem* problem_;
    const ChannelModel* model_;
    const Coupling* coupling_;
    Span<const float> passed_;
    Assignment assignment_;
    std::vector<double> corrections_;
    std::vector<TunedRow> rows_;
    bool notes_changes_ = false;
    std::vector<int> changed_rows_;
};

} // namespace rikaku::planning
