#include "rikaku/host/studies/whatif/causes.hpp"

#include <algorithm>

namespace rikaku {
namespace {

std::size_t range_of(double angle_deg) {
    return std::ranges::upper_bound(damage_edges_deg.begin() + 1, damage_edges_deg.end() - 1, angle_deg) -
           damage_edges_deg.begin() - 1;
}

} // namespace

Causes::Causes(const VariedAnchor& receiver, int failing_case) : c(failing_case) {
    // Levels are counted from each case's limit, so that a lower wanted level or a stricter system is a rise too.
    const double limit_before_mw = from_db(receiver.own(0).limits.aggregate_dbm);
    const double limit_after_mw = from_db(receiver.own(c).limits.aggregate_dbm);
    double total_rise = 0;
    std::vector<double> rises;
    for (int i = 0; i < receiver.pair_count(); ++i) {
        const PairRecord before = receiver.record(i, 0, 0);
        const PairRecord after = receiver.record(i, c, c);
        const double rise = level_mw(after) / limit_after_mw - level_mw(before) / limit_before_mw;
        if (rise <= 0) {
            continue;
        }
        total_rise += rise;
        rises.push_back(rise);
        pairs.push_back(
            {after.victim, after.interferer, 0,
             is_summed(before.kind) ? before.budget.interference_dbm : -std::numeric_limits<float>::infinity(),
             after.budget});
        // The two ends share a rise as their gains rose, or evenly if neither did.
        const double tx_db =
            is_summed(before.kind) ? max(0.0F, after.budget.tx_gain_dbi - before.budget.tx_gain_dbi) : 0;
        const double rx_db =
            is_summed(before.kind) ? max(0.0F, after.budget.rx_gain_dbi - before.budget.rx_gain_dbi) : 0;
        const double tx_share = tx_db + rx_db > 0 ? tx_db / (tx_db + rx_db) : 0.5;
        damage.at_tx[range_of(after.budget.tx_angle_deg)] += rise * tx_share;
        damage.at_rx[range_of(after.budget.rx_angle_deg)] += rise * (1 - tx_share);
    }
    if (pairs.empty()) {
        return;
    }
    for (std::size_t i = 0; i < damage.at_tx.size(); ++i) {
        damage.at_tx[i] /= total_rise;
        damage.at_rx[i] /= total_rise;
    }
    for (std::size_t i = 0; i < pairs.size(); ++i) {
        pairs[i].share = float(rises[i] / total_rise);
    }
    std::ranges::stable_sort(pairs, std::greater(), &ResponsiblePair::share);
    pairs.erase(
        std::find_if(pairs.begin() + 1, pairs.end(), [](const ResponsiblePair& pair) { return pair.share < 0.1F; }),
        pairs.end());
    pairs.shrink_to_fit();
}

void Causes::add_to(VariantResult& variant) const {
    variant.pairs.insert(variant.pairs.end(), pairs.begin(), pairs.end());
    for (std::size_t i = 0; i < damage.at_tx.size(); ++i) {
        variant.damage.at_tx[i] += damage.at_tx[i];
        variant.damage.at_rx[i] += damage.at_rx[i];
    }
}

} // namespace rikaku
