#include "rikaku/host/studies/whatif/adoption.hpp"

#include "rikaku/host/studies/whatif/comparison.hpp"

#include <map>
#include <numeric>

namespace rikaku {
namespace {

/// The 97.5th percentile of Student's t, by its series in the normal one. It is within 0.01 from 9 degrees of freedom.
double student_t(int freedom) { return 1.96 + 2.372 / freedom + 2.823 / square(double(freedom)); }

void summarise(Adoption& adoption) {
    std::vector<double> sorted(adoption.trials.begin(), adoption.trials.end());
    std::ranges::sort(sorted);
    const int count = static_cast<int>(sorted.size());
    adoption.mean = std::accumulate(sorted.begin(), sorted.end(), 0.0) / count;
    double squares = 0;
    for (const double value : sorted) {
        squares += square(value - adoption.mean);
    }
    const double reach = student_t(count - 1) * sqrt(squares / (count - 1) / count);
    adoption.mean_interval = {max(0.0, adoption.mean - reach), adoption.mean + reach};
    adoption.trial_interval = {percentile_of(sorted, 2.5), percentile_of(sorted, 97.5)};
}

} // namespace

AdoptionTrials::AdoptionTrials(const Scenario& scenario, const WhatIfPlan& plan, const WhatIfOptions& options)
    : percents_(options.adoption_percents), trials_(options.trials) {
    for (int number = 0; number < std::ssize(plan.variants); ++number) {
        if (!plan.variants[number].tries_adoption) {
            continue;
        }
        const std::vector<std::uint64_t> antennas = antennas_of(scenario, plan.variants[number].ends);
        const int first = static_cast<int>(lotteries_.size());
        for (const double percent : percents_) {
            for (int trial = 0; trial < trials_; ++trial) {
                lotteries_.emplace_back(antennas, options.seed + trial, percent);
            }
        }
        tasks_.push_back({number + 1, {first, static_cast<int>(lotteries_.size())}});
    }
    // An end that a variant leaves alone is the same in both cases, whether it wins or not.
    for (int row = 0; !tasks_.empty() && row < std::ssize(scenario.link_labels); ++row) {
        keys_.push_back({antenna_key(scenario, {row, true}), antenna_key(scenario, {row, false})});
    }
}

void AdoptionTrials::add_tasks_to(VariantSums& accumulator) const {
    accumulator.adoptions = span_of(tasks_);
    accumulator.lotteries = span_of(lotteries_);
    accumulator.antenna_keys = span_of(keys_);
}

void AdoptionTrials::finish(std::vector<VariantResult>& variants, const Routes& routes,
                            const std::vector<bool>& fails_already) const {
    // A route fails in a trial if any of its receivers does. The key is a route and the first of 32 lotteries.
    std::map<std::pair<int, int>, std::uint32_t> of_routes;
    for (const TrialFailures& failure : failures_) {
        if (const int route = routes.of_row.at(failure.row); !fails_already[route]) {
            of_routes[{route, tasks_.at(failure.task).lotteries.first + failure.first_trial}] |= failure.bits;
        }
    }
    std::vector<int> counts(lotteries_.size());
    for (const auto& [key, all_bits] : of_routes) {
        for (std::uint32_t bits = all_bits; bits != 0; bits &= bits - 1) {
            ++counts.at(key.second + std::countr_zero(bits));
        }
    }
    for (const AdoptionTask& task : tasks_) {
        for (auto first = counts.begin() + task.lotteries.first; const double percent : percents_) {
            summarise(variants[task.c - 1].adoptions.emplace_back(Adoption{percent, {first, first + trials_}}));
            first += trials_;
        }
    }
}

} // namespace rikaku
