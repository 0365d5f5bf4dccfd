#pragma once

#include "rikaku/host/studies/run/estimate.hpp"
#include "rikaku/results/replan_result.hpp"

#include <array>

namespace rikaku {

struct ReplanOptions {
    double target_margin_db = 0;
    double lower_power_db = 0; ///< By how much a movable row's power may be lowered.
    std::string cost_column;   ///< What moving a hop costs; the greatest of its rows. Without it, each costs 1.
    std::vector<std::array<double, 2>> vacate_mhz;
    bool pack = false;

    std::uint64_t seed = 1;
    std::optional<double> time_limit_seconds; ///< For the search alone.
    std::optional<std::int64_t> iterations;
    /// Asked often, from several threads at once. Once it says so, the best plan so far is verified and written.
    std::function<bool()> interrupted = [] { return false; };

    bool keep_polarization = false;
    /// A link counts as failing too if interference makes rain take it out for more than this share of the year.
    std::optional<double> outage_percent;
    std::vector<std::string> by; ///< Columns of the link table by which the work is counted.
};

/// Shows each option with its flag. Checkpoints and Python both go by this, and it does not compile if one is missing.
template <class Visit>
void for_each_option(ReplanOptions& options, const Visit& visit) {
    auto& [target_db, lower_db, cost_column, vacate, pack, seed, time_limit, iterations, interrupted, keep_polarization,
           outage_percent, by] = options;
    visit("--target-margin", target_db);
    visit("--lower-power", lower_db);
    visit("--cost-column", cost_column);
    visit("--vacate", vacate);
    visit("--pack", pack);
    visit("--seed", seed);
    visit("--time-limit", time_limit);
    visit("--iterations", iterations);
    visit("--keep-polarization", keep_polarization);
    visit("--outage-percent", outage_percent);
    visit("--by", by);
}

struct ReplanOutputs {
    std::optional<std::filesystem::path> result;
    std::optional<std::filesystem::path> links;
};

/// Gives each hop a channel and a polarisation so that the fewest receivers fail, moving the fewest hops. Throws
/// InputError or MachineError.
ReplanResult run_replan(const std::filesystem::path& scenario, const ReplanOutputs& outputs,
                        const StudyOptions& options = {}, const ReplanOptions& replan = {});

/// As `estimate_run`.
Estimate estimate_replan(const std::filesystem::path& scenario, const StudyOptions& options = {},
                         const ReplanOptions& replan = {});

} // namespace rikaku
