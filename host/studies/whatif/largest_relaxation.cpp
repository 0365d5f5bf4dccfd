#include "rikaku/host/studies/whatif/largest_relaxation.hpp"

#include "rikaku/host/studies/whatif/causes.hpp"

namespace rikaku {
namespace {

constexpr double steps_per_db = 100;

} // namespace

RelaxationSearch::RelaxationSearch(const PlannedVariant& variant, const std::vector<double>& edges_deg,
                                   std::size_t links)
    : ranges_{variant.plain_relaxation.value_or(Relaxation{})}, steps_(to_int(ranges_[0].db * steps_per_db + 1e-6)),
      selects_tx_(links), selects_rx_(links) {
    const Relaxation whole = ranges_[0];
    for (std::size_t i = 1; i < edges_deg.size(); ++i) {
        const Relaxation part{whole.db, max(edges_deg[i - 1], whole.from_deg), min(edges_deg[i], whole.to_deg)};
        if (part.from_deg < part.to_deg && part.to_deg - part.from_deg < whole.to_deg - whole.from_deg) {
            ranges_.push_back(part);
        }
    }
    for (const LinkEnd end : variant.ends) {
        (end.transmits ? selects_tx_ : selects_rx_)[end.row] = true;
    }
    first_failing_.assign(links * ranges_.size(), steps_ + 1);
}

int RelaxationSearch::first_failing_step(const VariedAnchor& receiver, const Relaxation& range) const {
    struct Moving {
        int pair;
        bool at_tx;
        bool at_rx;
    };
    std::vector<Moving> moving;
    // The skipped pairs count at their bounds, so the answer is safe.
    double room_mw =
        from_db(receiver.own(0).limits.aggregate_dbm) - receiver.mixed_skipped_mw() - receiver.sum(0).sum_mw;
    for (int i = 0; i < receiver.pair_count(); ++i) {
        const Passage<float>& passage = receiver.passage(i);
        const Moving pair{i, selects_tx_[receiver.other_row(i)] && range.covers(passage.at_tx.angle_deg),
                          selects_rx_[receiver.row()] && range.covers(passage.at_rx.angle_deg)};
        if (pair.at_tx || pair.at_rx) {
            moving.push_back(pair);
            room_mw += level_mw(receiver.record(i, 0, 0));
        }
    }
    const auto passes = [&](int step) {
        const double db = step / steps_per_db;
        double sum_mw = 0;
        for (const auto& [pair, at_tx, at_rx] : moving) {
            sum_mw += level_mw(receiver.relaxed_record(pair, at_tx ? db : 0, at_rx ? db : 0));
        }
        return sum_mw <= room_mw;
    };
    return passes(steps_) ? steps_ + 1 : partition_point({1, steps_}, passes);
}

void RelaxationSearch::add(const VariedAnchor& receiver) {
    if (std::cmp_greater_equal(receiver.row(), selects_rx_.size()) || fails_in(receiver, 0)) {
        return;
    }
    int* const steps = &first_failing_[receiver.row() * ranges_.size()];
    // What bears the whole range bears any part of it.
    for (std::size_t i = 0; i < ranges_.size() && (i == 0 || steps[0] <= steps_); ++i) {
        steps[i] = first_failing_step(receiver, ranges_[i]);
    }
}

std::vector<LargestRelaxation> RelaxationSearch::finish(const Routes& routes, const std::vector<bool>& fails_already,
                                                        double limit_percent) const {
    const int allowed = to_int(routes.count() * limit_percent / 100 + 1e-9);
    std::vector<LargestRelaxation> found;
    for (std::size_t i = 0; i < ranges_.size(); ++i) {
        std::vector<int> steps(routes.count() + 1, steps_ + 1);
        for (std::size_t row = 0; row < routes.of_row.size(); ++row) {
            if (const int route = routes.of_row[row]; !fails_already[route]) {
                steps[route] = min(steps[route], first_failing_[row * ranges_.size() + i]);
            }
        }
        std::ranges::sort(steps);
        const int largest = steps[allowed] - 1;
        found.push_back({ranges_[i].from_deg, ranges_[i].to_deg, largest / steps_per_db, largest == steps_,
                         static_cast<int>(std::ranges::upper_bound(steps, largest) - steps.begin())});
    }
    return found;
}

} // namespace rikaku
