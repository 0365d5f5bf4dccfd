#pragma once

#include "rikaku/host/studies/whatif/plan.hpp"
#include "rikaku/host/studies/whatif/routes.hpp"
#include "rikaku/host/studies/whatif/varied_pairs.hpp"

namespace rikaku {

/// Monte Carlo trials in which only some of a variant's antennas change. Trial t draws as a selection with the seed
/// `options.seed` + t would.
class AdoptionTrials {
public:
    AdoptionTrials(const Scenario& scenario, const PlannedVariant& variant, int c, const WhatIfOptions& options);

    /// Threads may add different receivers at once.
    void add(const VariedAnchor& receiver);

    /// Writes or reads what `add` found for a row.
    template <class Archive>
    void carry(Archive& archive, std::size_t row) {
        if (row < fails_.size()) {
            archive(fails_[row]);
        }
    }

    std::vector<Adoption> finish(const Routes& routes, const std::vector<bool>& fails_already) const;

private:
    int case_;
    std::vector<double> percents_;
    int trials_;
    std::vector<Lottery> lotteries_; ///< By share, and then by trial.
    std::vector<std::uint64_t> tx_keys_;
    std::vector<std::uint64_t> rx_keys_;
    std::vector<std::vector<bool>> fails_; ///< By row, and then by lottery. Empty if it never fails.
};

} // namespace rikaku
