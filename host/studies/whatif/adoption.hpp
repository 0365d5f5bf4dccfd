#pragma once

#include "rikaku/host/studies/whatif/plan.hpp"
#include "rikaku/kernels/engine/variant_sums.hpp"
#include "rikaku/scenarios/routes.hpp"

namespace rikaku {

/// Up to 32 trials of one task, with a bit for each in which the receiver of a row fails.
struct TrialFailures {
    int row = 0;
    int task = 0;
    int first_trial = 0;
    std::uint32_t bits = 0;
};

/// Monte Carlo trials in which only some of a variant's antennas change, for every variant that asks for them. Trial t
/// draws as a selection with the seed `options.seed` + t would.
class AdoptionTrials {
public:
    AdoptionTrials(const Scenario& scenario, const WhatIfPlan& plan, const WhatIfOptions& options);

    int task_count() const { return static_cast<int>(tasks_.size()); }
    /// This object must outlive the accumulator.
    void add_tasks_to(VariantSums& accumulator) const;

    void add(const std::vector<TrialFailures>& failures) {
        failures_.insert(failures_.end(), failures.begin(), failures.end());
    }
    void finish(std::vector<VariantResult>& variants, const Routes& routes,
                const std::vector<bool>& fails_already) const;

private:
    std::vector<double> percents_;
    int trials_;
    std::vector<AdoptionTask> tasks_;
    std::vector<Lottery> lotteries_; ///< By task, by share, and then by trial.
    std::vector<AntennaKeys> keys_;
    std::vector<TrialFailures> failures_;
};

} // namespace rikaku
