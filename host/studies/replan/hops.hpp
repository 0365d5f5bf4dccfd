#pragma once

#include "rikaku/host/studies/replan/replan.hpp"
#include "rikaku/host/studies/replan/search/problem.hpp"
#include "rikaku/kernels/pairs/network.hpp"
#include "rikaku/scenarios/edits/row_edits.hpp"
#include "rikaku/scenarios/scenario.hpp"

namespace rikaku {

/// Why a hop stays where it is.
enum class Hold : std::uint8_t { none, locked, off_plan, no_channel, is_protected, one_ended };

/// A scenario's hops as a problem for the planner.
class Hops {
public:
    /// Throws InputError for a wrong option or cost.
    Hops(const Scenario& scenario, const ReplanOptions& options);

    /// Lets each movable row's power fall, but not so far that its level breaks its system's conditions.
    void allow_lower_power(const Scenario& scenario, const Network& network, double lower_db);

    /// Tells the planner where the hops lie, and by which rules it must search.
    void prepare_search(const Network& network, bool follows_first_release);

    const planning::Problem& problem() const { return problem_; }
    Hold hold_of_row(int row) const { return holds_[problem_.rows[row].hop]; }
    int link_hops() const { return link_hops_; }
    /// In the unit of the cost column.
    double cost_of(const planning::Score& score) const { return double(score.cost) / cost_scale_; }
    bool is_in_vacated_range(const NetworkSpec& spec, const Emission& emission) const;

    /// The links as they were handed in.
    const std::vector<LinkSpec>& links() const { return links_; }
    /// A row of a network, with the channel and the power that a plan gives it.
    LinkSpec link_under(const NetworkSpec& spec, const planning::Assignment& assignment, int row) const;
    /// The edit that takes a network from whichever plan it has to this one.
    RowEdits edit_to(const NetworkSpec& spec, const planning::Assignment& assignment) const;
    /// How many of each plan's channels have a hop on them.
    std::vector<int> channels_used(const planning::Assignment& assignment) const;

private:
    void place(const Scenario& scenario, planning::Hop& hop, std::vector<planning::ChannelList>& channel_list_of_row);
    void read_costs(const Scenario& scenario, const std::string& column);

    std::vector<std::array<double, 2>> vacate_mhz_;
    std::vector<LinkSpec> links_;
    planning::Problem problem_;
    std::vector<Hold> holds_;
    int link_hops_ = 0;
    double cost_scale_ = 1;
    bool keeps_polarization_;
};

} // namespace rikaku
