#include "rikaku/host/studies/whatif/adoption.hpp"

#include "rikaku/host/studies/whatif/causes.hpp"
#include "rikaku/host/studies/whatif/comparison.hpp"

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

AdoptionTrials::AdoptionTrials(const Scenario& scenario, const PlannedVariant& variant, int c,
                               const WhatIfOptions& options)
    : case_(c), percents_(options.adoption_percents), trials_(options.trials), fails_(scenario.link_labels.size()) {
    const std::vector<std::uint64_t> antennas = antennas_of(scenario, variant.ends);
    for (const double percent : percents_) {
        for (int trial = 0; trial < trials_; ++trial) {
            lotteries_.emplace_back(antennas, options.seed + trial, percent);
        }
    }
    // An end that the variant leaves alone is the same in both cases, whether it wins or not.
    for (int row = 0; row < static_cast<int>(fails_.size()); ++row) {
        tx_keys_.push_back(antenna_key(scenario, {row, true}));
        rx_keys_.push_back(antenna_key(scenario, {row, false}));
    }
}

void AdoptionTrials::add(const VariedAnchor& receiver) {
    const int row = receiver.row();
    if (std::cmp_greater_equal(row, fails_.size()) || fails_in(receiver, 0)) {
        return;
    }
    struct Levels {
        std::uint64_t tx_key;
        std::array<double, 4> mw; ///< 2 if the receiver changes, plus 1 if the transmitter does.
    };
    std::vector<Levels> pairs;
    double most_mw = 0;
    for (int i = 0; i < receiver.pair_count(); ++i) {
        pairs.push_back({tx_keys_[receiver.other_row(i)],
                         {level_mw(receiver.record(i, 0, 0)), level_mw(receiver.record(i, 0, case_)),
                          level_mw(receiver.record(i, case_, 0)), level_mw(receiver.record(i, case_, case_))}});
        most_mw += std::ranges::max(pairs.back().mw);
    }
    const double limit_mw = from_db(receiver.own(0).limits.aggregate_dbm);
    if (most_mw <= limit_mw) {
        return;
    }
    for (const Lottery& lottery : lotteries_) {
        const int own = lottery.wins(rx_keys_[row]) ? 2 : 0;
        double sum_mw = 0;
        for (const Levels& pair : pairs) {
            sum_mw += pair.mw[own + (lottery.wins(pair.tx_key) ? 1 : 0)];
        }
        fails_[row].push_back(sum_mw > limit_mw);
    }
}

std::vector<Adoption> AdoptionTrials::finish(const Routes& routes, const std::vector<bool>& fails_already) const {
    std::vector<int> counts(lotteries_.size());
    for (int route = 0; route < routes.count(); ++route) {
        for (std::size_t lottery = 0; lottery < counts.size() && !fails_already[route]; ++lottery) {
            const auto fails = [&](int row) { return !fails_[row].empty() && fails_[row][lottery]; };
            counts[lottery] += std::ranges::any_of(routes.rows[route], fails) ? 1 : 0;
        }
    }
    std::vector<Adoption> adoptions;
    for (auto first = counts.begin(); const double percent : percents_) {
        summarise(adoptions.emplace_back(Adoption{percent, {first, first + trials_}}));
        first += trials_;
    }
    return adoptions;
}

} // namespace rikaku
