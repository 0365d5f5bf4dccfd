#pragma once

#include "rikaku/host/studies/replan/search/plan_state.hpp"

#include <vector>

namespace rikaku::planning {

/// What a receiver at that multiple of its limit counts against a move, in failures. A failure counts less the nearer
/// it is to passing, and a pass a little for the room that it has used.
inline float burden(float load) {
    const float failing = 1.5F - 0.5F / max(load, 1.0F);
    const float passing = 0.01F * load;
    return load > 1 ? failing : passing;
}

/// An edge that cannot give this share of a limit decides nothing on its own.
inline constexpr float telling_share = 0.02F;

/// Weighs all options of one hop at once.
class OptionScales {
public:
    /// The hop must be movable.
    void weigh(const PlanState& state, int hop);
    /// By how much the burden of all receivers would rise, were that hop on this option.
    float burden_of(Option option) const { return burdens_[(option.flipped ? width_ : 0) + option.channel]; }

private:
    void weigh_own_receiver(const PlanState& state, int row);
    void weigh_victims(const PlanState& state, int row);

    int width_ = 0;
    std::vector<float> burdens_; ///< By flip, and then by channel. So is `sums_`.
    std::vector<float> sums_;
};

} // namespace rikaku::planning
