#pragma once

#include "rikaku/results/run_result.hpp"

namespace rikaku {

/// One row of the link table that the new plan changes.
struct RowChange {
    int row = 0;
    Emission before;
    Emission after;
    double power_before_dbm = 0;
    double power_after_dbm = 0;
    int step = 0; ///< From 1. Rows with one step change together.
    std::string reason;
};

/// A receiver that misses the target under the new plan.
struct BlockedReceiver {
    int row = 0;
    int interferer = -1; ///< The strongest.
    double share = 0;    ///< Of the sum.
    std::string reason;
};

/// How the search stood, by its own model of the interference.
struct SearchPoint {
    double seconds = 0;
    std::int64_t iterations = 0;
    int failing = 0;
    int hops_moved = 0;
};

/// The channels of one plan that hops are on.
struct PlanUse {
    double first_mhz = 0;
    int channels = 0;
    int used_before = 0;
    int used_after = 0;
};

/// The work that falls to the rows with one value in a column.
struct WorkList {
    std::string by;
    std::string value;
    int rows = 0;
    int hops = 0;
    int polarization_changes = 0; ///< Of hops.
};

struct ReplanResult {
    RunResult after; ///< A fresh run of the new plan.
    // By row, as `after.receivers`:
    std::vector<double> margin_before_db;
    /// The margin that the pairs left out of the search's model would leave alone, all on their worst channels. NaN if
    /// the model was not finished.
    std::vector<double> left_out_margin_db;

    double target_margin_db = 0;
    int failing_before = 0; ///< Receivers under the target.
    int failing_after = 0;
    int hops = 0;
    int hops_movable = 0;
    int hops_failing_before = 0;
    int hops_moved = 0; ///< To another channel or polarisation.
    double cost = 0;
    std::vector<RowChange> changes;
    std::vector<BlockedReceiver> blocked; ///< Worst first.
    std::vector<int> off_plan_rows;       ///< They were treated as locked.
    std::vector<int> unvacated_rows;      ///< They are still in a range that was to be vacated.
    std::vector<PlanUse> plans;

    std::vector<SearchPoint> progress;
    std::string stopped_by; ///< "convergence", "iterations", "time" or "interrupt".
    std::uint64_t seed = 0;
    std::int64_t iterations = 0;
    std::int64_t pairs_scanned = 0;
    std::int64_t pairs_kept = 0;
    int regions = 0;
    int verifying_runs = 0;

    int polarization_changes = 0; ///< Hops whose polarisation changes.
    int least_hops_moved = 0;     ///< No plan that leaves as few receivers failing moves fewer.
    int steps = 0;
    int largest_step = 0;  ///< In hops.
    int joint_steps = 0;   ///< Those of more than one hop.
    int newly_failing = 0; ///< Receivers that passed before and fail in the end, which no order can prevent.
    std::vector<WorkList> work_lists;

    // What was asked, besides the target margin:
    std::vector<std::array<double, 2>> vacate_mhz;
    std::optional<double> outage_percent;
    /// With that: the links that interference puts over it, and those that are over it even without interference.
    int over_outage_before = 0;
    int over_outage_after = 0;
    int over_outage_alone = 0;
};

} // namespace rikaku
