#include "rikaku/host/studies/whatif/varied_pairs.hpp"
#include "rikaku/kernels/backends/cpu/loss_batch.hpp"

#include <algorithm>

namespace rikaku {

VariedAnchor::VariedAnchor(const VariedStations& stations, const NetworkView& view, int index, VariedEnd own,
                           std::vector<Candidate> candidates)
    : stations_(&stations), view_(&view), index_(index), own_(std::move(own)), candidates_(std::move(candidates)),
      rest_mw_(candidates_.size() + 1), sums_(stations.count(), {.candidates = static_cast<int>(candidates_.size())}) {
    for (std::size_t i = candidates_.size(); i > 0; --i) {
        rest_mw_[i - 1] = rest_mw_[i] + candidates_[i - 1].bound_mw();
    }
}

VariedAnchor::Ends VariedAnchor::ends_of(int pair) const {
    const StationPair stations = view_->stations(index_, candidates_[pair].other());
    return {stations.tx, stations.rx};
}

void VariedAnchor::turn_to(Ends& ends, int own_case, int other_case) const {
    if (view_->anchors_receive()) {
        own(own_case).apply_to(ends.rx);
        stations_->cases_of_other(ends.tx.station.row)[other_case].apply_to(ends.tx);
    } else {
        own(own_case).apply_to(ends.tx);
        stations_->cases_of_other(ends.rx.station.row)[other_case].apply_to(ends.rx);
    }
}

PairRecord VariedAnchor::record_with(const Ends& ends, const Passage<float>& passage,
                                     const PairGains<float>& gains) const {
    const int tx = ends.tx.station.channel;
    const int rx = ends.rx.station.channel;
    if (!(view_->anchors_receive() ? view_->channels.in_scope(rx, tx) : view_->channels.in_scope(tx, rx))) {
        return {};
    }
    return record_of(*view_, {ends.tx, ends.rx}, passage, gains);
}

PairRecord VariedAnchor::record(int pair, int own_case, int other_case) const {
    Ends ends = ends_of(pair);
    turn_to(ends, own_case, other_case);
    const Passage<float>& way = passage(pair, own_case);
    return record_with(ends, way, gains_along(view_->physics.patterns, ends.tx, ends.rx, way));
}

PairRecord VariedAnchor::relaxed_record(int pair, double tx_db, double rx_db) const {
    Ends ends = ends_of(pair);
    turn_to(ends, 0, 0);
    const PatternTable& patterns = view_->physics.patterns;
    const auto raised = [&](const PolarGains<float>& gains, const Station& station, double db) {
        const PatternTable::Entry& entry = patterns.entries[station.pattern];
        return PolarGains<float>{float(min(gains.co_dbi + db, entry.peak_dbi)),
                                 float(min(gains.cross_dbi + db, entry.cross_cap_dbi))};
    };
    const PairGains<float> gains = gains_along(patterns, ends.tx, ends.rx, passage(pair));
    return record_with(ends, passage(pair),
                       {raised(gains.tx, ends.tx.station, tx_db), raised(gains.rx, ends.rx.station, rx_db)});
}

void VariedAnchor::add(const ScanJobs& jobs, int s, int count, bool in_lanes) {
    const std::vector<p452::TimeShare>& times = stations_->times();
    Physics physics = view_->physics;
    thread_local cpu::LossBatch losses;
    for (int first = 0; first < count; first += cpu::batch_size) {
        const int size = min(cpu::batch_size, count - first);
        const int next = pair_count();
        losses.clear();
        for (int k = 0; k < size && in_lanes; ++k) {
            losses.add(physics, ends_of(next + k).tx, jobs.path(s, first + k), jobs.shape(s, first + k));
        }
        passages_.resize((next + size) * times.size());
        for (std::size_t t = 0; t < times.size(); ++t) {
            physics.propagation.time = times[t];
            losses.work_out(times[t]);
            for (int k = 0; k < size; ++k) {
                const Ends ends = ends_of(next + k);
                passages_[(next + k) * times.size() + t] = passage_of(
                    physics, ends.tx, ends.rx, scanned_path(physics, jobs.path(s, first + k), jobs.shape(s, first + k)),
                    in_lanes ? losses.loss_of(k) : nullptr);
            }
        }
        for (int k = 0; k < size; ++k) {
            add_to_sums(next + k, jobs.path(s, first + k), jobs.shape(s, first + k));
        }
    }
}

void VariedAnchor::add_to_sums(int pair, const PairPath& path, const PathShape<float>& shape) {
    Ends ends = ends_of(pair);
    const Physics& physics = view_->physics;
    for (int c = 0; c < stations_->count(); ++c) {
        turn_to(ends, c, c);
        const Passage<float>& way = passage(pair, c);
        PairRecord one = record_with(ends, way, gains_along(physics.patterns, ends.tx, ends.rx, way));
        one.samples = path.samples();
        one.in_sight = shape.obstruction_mrad <= 0;
        sums_[c].add(one, view_->role);
    }
}

void VariedAnchor::bound_each_case(const SkipRules& rules) {
    // Beyond this, even the envelope's bounds take up only a tenth of the tolerance at the cap.
    const double negligible_mw =
        from_db(limits_in(own_.envelope).aggregate_dbm - rules.margin_cap_db) * (from_db(rules.tolerance_db) - 1) / 10;
    const Range left{pair_count(), static_cast<int>(candidates_.size())};
    bounded_ = {left.first, partition_point(left, [&](int i) { return rest_mw_[i] > negligible_mw; })};
    bounds_mw_.reserve(std::size_t(bounded_.size()) * stations_->count());
    const ScreenStation anchor = view_->screen_anchor(index_);
    const ChannelTable& channels = view_->channels;
    for (int i = bounded_.first; i < bounded_.last; ++i) {
        const PairGeometry<float> geometry = geometry_of<float>(view_->screen, anchor, candidates_[i].other());
        const std::span<const EndCase> others = stations_->cases_of_other(other_row(i));
        for (int c = 0; c < stations_->count(); ++c) {
            const EndCase& near = own(c);
            const EndCase& far = others[c];
            const float coupling = channels.coupling_between(near.channel, far.channel);
            const float gains =
                gains_bound(view_->screen, anchor, geometry, gain_base_of(near.pattern), gain_base_of(far.pattern));
            bounds_mw_.push_back(max(near.factor * far.factor * gains * coupling * geometry.path_gain, least_bound_mw));
        }
    }
}

bool VariedAnchor::all_cases_stop(const SkipRules& rules) {
    const int count = stations_->count();
    const int beyond = max(pair_count(), bounded_.last);
    std::vector<double> rest_mw(count, rest_mw_[beyond]);
    std::vector<float> greatest_mw(count, beyond < std::ssize(candidates_) ? candidates_[beyond].bound_mw() : 0);
    for (int i = pair_count(); i < beyond; ++i) {
        const float* const bounds = &bounds_mw_[std::size_t(i - bounded_.first) * count];
        for (int c = 0; c < count; ++c) {
            rest_mw[c] += bounds[c];
            greatest_mw[c] = max(greatest_mw[c], bounds[c]);
        }
    }
    for (int c = 0; c < count; ++c) {
        if (!Goal(rules, limits_in(own(c)), 0).stops(sums_[c], greatest_mw[c], rest_mw[c])) {
            return false;
        }
    }
    return true;
}

int VariedAnchor::next_round(const VariedRules& varied) {
    constexpr int least_round = 6;
    constexpr int greatest_round = 256;
    const SkipRules& rules = varied.rules;
    const Range left{pair_count(), static_cast<int>(candidates_.size())};
    if (left.size() == 0) {
        std::ranges::for_each(sums_, [](InterferenceSum& sum) { sum.skipped_mw = 0; });
        return 0;
    }
    // Those without a bound are among the certain ones, so they never reach `bound_each_case`.
    const Limits limits = limits_in(own_.envelope);
    const Goal envelope(rules, limits, 0);
    const double mixing_mw =
        varied.allows_mixing ? from_db(limits.aggregate_dbm) * (from_db(rules.tolerance_db) - 1) : infinity;
    const int certain = partition_point(
        left, [&](int i) { return envelope.must_evaluate(candidates_[i].bound_mw()) || rest_mw_[i] > mixing_mw; });
    if (certain > left.first) {
        return min(certain - left.first, greatest_round);
    }
    if (all_cases_stop(rules)) {
        return 0;
    }
    if (!is_bounded_) {
        is_bounded_ = true;
        bound_each_case(rules);
        if (all_cases_stop(rules)) {
            return 0;
        }
    }
    return min(left.size(), clamp(left.first / 4, least_round, greatest_round));
}

} // namespace rikaku
