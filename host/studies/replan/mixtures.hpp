#pragma once

// While a plan is carried out, some hops have changed and others have not. This judges any such mixture of two plans
// without a further run. An edit adds each changed row a second time, so that the engine sees it as in both plans.

#include "rikaku/host/runtime/session.hpp"
#include "rikaku/host/studies/replan/hops.hpp"
#include "rikaku/host/studies/replan/search/plan_state.hpp"

namespace rikaku {

class Mixtures {
public:
    /// What one hop gives a receiver: by the plan that the receiver's own hop follows, and then by this hop's plan.
    struct Term {
        int hop;
        std::array<std::array<double, 2>, 2> load{};
    };

    /// One receiver under one criterion. Loads are multiples of the level that it is held to.
    struct Guard {
        int row;
        int hop;
        std::array<double, 2> known{};   ///< From the rows that are alike in both plans, by its own hop's plan.
        std::array<double, 2> skipped{}; ///< The most that the pairs which were not evaluated can add.
        std::vector<Term> terms;
        double most = 1;
    };

    /// `margins_db` has, by row, the margin that a receiver must keep; NaN for none. The `model` only tells which
    /// receivers can come near that. All hops begin on the `first` plan. Every rank must call it.
    Mixtures(Session& session, const Hops& hops, const planning::PlanState& model, const planning::Assignment& first,
             const planning::Assignment& second, const std::vector<double>& margins_db);

    /// Those that differ between the two plans.
    const std::vector<int>& hops() const { return hops_; }
    bool is_second(int hop) const { return is_second_[hop] != 0; }
    void toggle(int hop) { is_second_[hop] ^= 1U; }

    /// Each receiver that keeps its margin in both plans is let pass in both, even if it does so only by a rounding.
    void trust_second_plan();
    /// A receiver that one of these hops acts on, and that misses its margin in the present mixture. Null if none does.
    const Guard* broken_by(std::span<const int> hops) const;
    double load(const Guard& guard) const;

private:
    double load_if_all(const Guard& guard, int plan) const;

    std::vector<int> hops_;
    std::vector<std::uint8_t> is_second_;
    std::vector<Guard> guards_;
    std::vector<std::vector<int>> guards_of_hop_;
};

} // namespace rikaku
