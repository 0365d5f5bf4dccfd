#pragma once

#include "rikaku/host/studies/run/estimate.hpp"
#include "rikaku/results/sharing_result.hpp"

namespace rikaku {

struct SharingOptions {
    /// Find the greatest power and density at which at most this share of the in-band links fails.
    std::optional<double> limit_percent;
    std::int64_t snapshots = 0;           ///< Of real devices, as a cross-check.
    std::filesystem::path snapshot_table; ///< Where the first snapshot goes, as a link table; empty for nowhere.
    std::optional<std::uint64_t> seed;    ///< In place of the scenario's.
};

/// Shows each option with its flag. Checkpoints and Python both go by this, and it does not compile if one is missing.
template <class Visit>
void for_each_option(SharingOptions& options, const Visit& visit) {
    auto& [limit_percent, snapshots, snapshot_table, seed] = options;
    visit("--limit-percent", limit_percent);
    visit("--snapshots", snapshots);
    visit("--snapshot-table", snapshot_table);
    visit("--seed", seed);
}

/// The scenario's deployments against all its receivers. Throws InputError or MachineError.
SharingResult run_sharing(const std::filesystem::path& scenario, const std::optional<std::filesystem::path>& output,
                          const StudyOptions& options = {}, const SharingOptions& sharing = {});

/// As `estimate_run`.
Estimate estimate_sharing(const std::filesystem::path& scenario, const StudyOptions& options = {},
                          const SharingOptions& sharing = {});

} // namespace rikaku
