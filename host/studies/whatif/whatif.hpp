#pragma once

#include "rikaku/host/studies/run/estimate.hpp"
#include "rikaku/results/whatif_result.hpp"

namespace rikaku {

struct WhatIfOptions {
    /// A sweep over all links, beside the scenario's own variants: its steps, its range of angles and its side.
    std::vector<double> relax_db;
    double relax_from_deg = 2.5;
    double relax_to_deg = 180;
    std::string side = "both"; ///< Or "tx" or "rx".

    std::vector<std::string> by; ///< Columns of the link table to group the routes by, besides the band.

    /// Find the largest relaxation at which no more than this share of all routes newly fail. It is sought for each
    /// variant that is one relaxation, or the greatest step of a sweep, and up to that. If there is none, one of 20 dB
    /// is added.
    std::optional<double> limit_percent;
    std::vector<double> range_edges_deg{2.5, 5, 10, 20, 48, 90, 180};

    /// Try these shares of the antennas, for each variant that changes only antennas, or the greatest step of a sweep.
    std::vector<double> adoption_percents;
    int trials = 200;
    std::uint64_t seed = 1;

    bool relax_cross_polar = false; ///< The sweep's `Relaxation::raises_cross_cap`.
};

/// Shows each option with its flag. Checkpoints and Python both go by this, and it does not compile if one is missing.
template <class Visit>
void for_each_option(WhatIfOptions& options, const Visit& visit) {
    auto& [relax_db, from_deg, to_deg, side, by, limit_percent, edges_deg, adoption, trials, seed, cross] = options;
    visit("--relax", relax_db);
    visit("--relax-deg from", from_deg);
    visit("--relax-deg to", to_deg);
    visit("--side", side);
    visit("--by", by);
    visit("--limit-percent", limit_percent);
    visit("--ranges", edges_deg);
    visit("--adoption", adoption);
    visit("--trials", trials);
    visit("--seed", seed);
    visit("--relax-cross-polar", cross);
}

/// The baseline and every variant. If `output` is given, the result is written there. Throws InputError or
/// MachineError.
WhatIfResult run_whatif(const std::filesystem::path& scenario, const std::optional<std::filesystem::path>& output,
                        const StudyOptions& options = {}, const WhatIfOptions& whatif = {});

/// As `estimate_run`.
Estimate estimate_whatif(const std::filesystem::path& scenario, const StudyOptions& options = {},
                         const WhatIfOptions& whatif = {});

} // namespace rikaku
