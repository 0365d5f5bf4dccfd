#pragma once

#include "rikaku/host/studies/replan/search/option_scales.hpp"
#include "rikaku/host/studies/replan/search/plan_state.hpp"
#include "rikaku/kernels/base/random.hpp"

namespace rikaku::planning {

/// By plan and channel: 1 if hops may use it.
using OpenChannels = std::vector<std::vector<std::uint8_t>>;

bool may_use(const Hop& hop, int channel, const OpenChannels& open);

/// One change that an iteration has kept: a hop's new option, or if `row` is not negative, that row's new power.
struct KeptChange {
    int iteration = 0;
    int hop = 0;
    Option option;
    int row = -1;
    int lowered = 0;
};

/// Large-neighbourhood search. An iteration disturbs the plan at one place, repairs it by a chain of tabu moves, sends
/// home what need no longer move, and keeps the outcome only if it is no worse.
class LocalSearch {
public:
    LocalSearch(PlanState& state, const OpenChannels& open, std::uint64_t seed);

    Random& random() { return random_; }

    /// Each gives whether the plan got better.
    bool repair_receiver(int row);
    bool revisit_hop(int hop);

    /// Adds what the last iteration has changed in the end.
    void list_changes(int iteration, std::vector<KeptChange>& changes) const;
    /// Makes the changes that one iteration has made in another copy of the plan, unless they make this one worse.
    /// Gives whether it got better.
    bool replay(std::span<const KeptChange> changes);

    /// Takes a hop to its best open option, however bad. Gives false if it has none.
    bool evict(int hop);

private:
    /// A new option for a hop, or if `row` is not negative, a new power for that.
    struct Move {
        int hop = -1;
        Option option;
        int row = -1;
        int lowered = 0;
        double value = infinity; ///< The less the better.
    };

    /// A move that undoes one of the iteration's, and how things stood before that one.
    struct WayBack : Move {
        Score score;
        std::size_t former_sums = 0;
    };

    void begin();
    bool finish();
    void apply(const Move& move);
    void undo_to(std::size_t length);
    bool is_tabu(int hop) const { return std::ranges::find(tabu_, hop) != tabu_.end(); }

    void repair(int steps);
    Move best_move_for(int row);
    Move best_option(int hop);
    Move lower_power(int row, int victim, double level);
    Move restore_power(int row) const;
    void tidy_up();
    void try_home(int hop);

    PlanState* state_;
    const Problem* problem_;
    const OpenChannels* open_;
    Random random_;
    double failure_weight_;

    Effects effects_; ///< Since the iteration began. Some of its failing receivers may pass by now.
    std::vector<WayBack> journal_;
    std::vector<int> tabu_;
    OptionScales scales_;
    std::vector<std::pair<double, int>> strongest_; ///< A receiver's interferers, each after its shaken level.
};

} // namespace rikaku::planning
