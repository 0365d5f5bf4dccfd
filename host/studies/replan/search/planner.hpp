#pragma once

#include "rikaku/host/studies/replan/search/local_search.hpp"

#include <functional>
#include <tbb/enumerable_thread_specific.h>

namespace rikaku::planning {

/// Movable hops and the receivers that they act on. No move in one region changes a sum in another.
struct Region {
    std::vector<int> hops;
    std::vector<int> receivers;
};

/// The largest first.
std::vector<Region> regions_of(const Problem& problem, const Coupling& coupling);

struct PlannerOptions {
    std::uint64_t seed = 1;
    bool packs = false;
    /// Someone else will stop it, so it goes on for as long as it finds anything.
    bool is_patient = false;
};

struct Effort {
    std::int64_t spent = 0;
    std::int64_t stale = 0; ///< Iterations since the last gain.
    std::int64_t seeds = 1; ///< Places to start from, at the last count.
};

/// The places that iterations start from.
struct Seeds {
    std::vector<int> failing; ///< Receivers.
    std::vector<int> changed; ///< Hops.

    std::int64_t size() const { return std::ssize(failing) + std::ssize(changed); }
};

/// One region's part in a round. A region with many seeds is split into several shares, each with the seeds of one
/// patch of ground. Such a share searches a copy of the plan.
struct Share {
    int region;
    std::int64_t iterations;
    int patch = -1; ///< Negative for a whole region.
    Seeds seeds{};  ///< Of the patch.
};

/// What came of a share.
struct Outcome {
    int region = 0;
    Effort effort;
    std::vector<std::array<int, 3>> moves;  ///< A hop, its channel, and 1 if it is flipped.
    std::vector<std::array<int, 2>> powers; ///< A row, and by how many steps it is lowered.
    /// Of a patch, in place of those two. Its effort counts this share alone.
    int patch = -1;
    std::vector<KeptChange> changes;
};

/// Searches the regions side by side, in rounds. What a round does depends on the seed and the rounds before it, and
/// on nothing else. Planners that adopt the same outcomes therefore stay alike, whichever of them searched.
class Planner {
public:
    /// Hops on vacated channels are moved at once.
    Planner(PlanState& state, const PlannerOptions& options);

    /// The next round's shares, of at most so many iterations together. There are none if the search is over.
    std::vector<Share> begin_round(std::int64_t most_iterations);
    /// Threads may search different shares at once.
    Outcome search(const Share& share, const std::function<bool()>& should_stop);
    /// The outcomes of all of a round's shares must be adopted together, also where they were searched.
    void adopt(std::vector<Outcome> outcomes);

    /// Gives up a trial of fewer channels that is under way, so that the state holds the best plan so far.
    void settle();
    /// From now on, works only on the regions in which these receivers fail, and briefly.
    void reopen(const std::vector<int>& rows);

    std::int64_t iterations() const { return iterations_; }
    std::size_t region_count() const { return regions_.size(); }
    /// While it is so, the state may be worse than the best plan.
    bool is_in_trial() const { return trial_.has_value(); }

private:
    enum class Phase : std::uint8_t { clearing, polishing, mending };

    struct Trial {
        int plan;
        int channel;
        Assignment before;
        std::int64_t failing;
    };

    bool has_work(const Effort& effort) const;
    Seeds seeds_of(int region) const;
    void split(int region, const Seeds& seeds, std::int64_t& most_iterations, std::vector<Share>& shares);
    /// It adds to the outcome's effort, and for a patch to its changes.
    void iterate(PlanState& state, const Share& share, Seeds seeds, const std::function<bool()>& should_stop,
                 Outcome& outcome) const;
    void adopt_region(const Outcome& outcome);
    void adopt_patch(const Outcome& outcome);
    /// Gives false if some hop has nowhere to go.
    bool evict_all(int plan);
    bool begin_next_phase();
    void end_trial();
    bool begin_trial(int plan);

    PlanState* state_;
    PlannerOptions options_;
    std::vector<Region> regions_;
    std::vector<int> region_of_hop_;
    std::vector<Effort> efforts_;
    OpenChannels open_;
    Phase phase_;
    int packing_plan_ = 0;
    std::optional<Trial> trial_;
    std::optional<PlanState> at_round_start_;                          ///< What the patches start from.
    tbb::enumerable_thread_specific<std::optional<PlanState>> copies_; ///< Of that, for one patch after another.
    std::uint64_t round_ = 0;
    std::int64_t iterations_ = 0;
};

} // namespace rikaku::planning
