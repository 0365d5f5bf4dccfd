#include "rikaku/host/studies/sharing/sources.hpp"

#include "rikaku/host/runtime/assess.hpp"
#include "rikaku/host/studies/sharing/curve_estimate.hpp"

#include <unordered_map>

namespace rikaku {
namespace {

int bin_near(double level_db) {
    return int(std::lround(clamp(level_db - level::lowest_db, -1000.0, 1000.0) * level::bins_per_db));
}

/// Below the lowest bin, a weight falls with the power.
double weight_at(const Histogram& weights, int bin) {
    return bin >= 0 ? weights[min(bin, level::bin_count - 1)]
                    : weights.front() * from_db(double(bin) / level::bins_per_db);
}

/// The weights of a device that has yet to draw its power and channel.
Histogram weights_before_steps(const Histogram& weights, const ChannelCoupling& coupling) {
    Histogram before(level::bin_count);
    for (const auto [db, share] : coupling.steps_db) {
        for (int bin = 0; bin < level::bin_count; ++bin) {
            before[bin] += share * weight_at(weights, bin + int(std::lround(db * level::bins_per_db)));
        }
    }
    return before;
}

} // namespace

Sources::Sources(const SharingModel& model, const Sampler& sampler, const Victim& victim, const GridFrame& frame,
                 const std::vector<KnownStation>& stations, int round)
    : model_(&model), victim_(&victim), frame_(frame), stations_(&stations), sources_(model.deployment_count()) {
    constexpr int first_round = 200; // The curve's and the radius's come before it.
    const Site& centre = model.network().receiver(victim.row).station.site;
    const double map_km = farthest_corner_km(centre, bounds_of(frame));
    const int first = first_sample_count(model.scenario().sharing);
    const int on_map = to_int(min(double(1 << 23), first * (8 + double(frame.cell_count()) / 512)));
    const double rarest_share = victim.rarest_share();
    const Bands beyond = SharingModel::bands_between(map_km, model.view().physics.max_distance_km);
    for (std::size_t deployment = 0; deployment < sources_.size(); ++deployment) {
        take_samples(sampler, {&victim, deployment, first_round + 2 * round, on_map, model.all_bands(), rarest_share,
                               0.6F, beyond.first_km});
        take_samples(sampler, {&victim, deployment, first_round + 2 * round + 1, 4 * first, beyond, rarest_share});
    }
}

int Sources::cell_of(LatLon place) const {
    const auto column = int(std::lround(frame_.column_of(unwrap_lon(place.lon_deg, frame_.first_centre.lon_deg))));
    const auto row = int(std::lround(frame_.row_of(place.lat_deg)));
    const bool is_inside = column >= 0 && column < frame_.columns && row >= 0 && row < frame_.rows;
    return is_inside ? row * frame_.columns + column : int(frame_.cell_count());
}

void Sources::take_samples(const Sampler& sampler, const SampleRequest& request) {
    constexpr std::size_t jobs_at_once = 64;
    const std::vector<SamplingJob> jobs = model_->jobs_for(request);
    const float weight = 1 / float(jobs.size() * SamplingJob::replicates);
    for (std::size_t next = 0; next < jobs.size(); next += jobs_at_once) {
        const std::span<const SamplingJob> some = std::span(jobs).subspan(next, min(jobs_at_once, jobs.size() - next));
        for (const Sample& drawn : sampler({some.begin(), some.end()}, SamplingOutput::samples).samples) {
            if (drawn.devices != 0) {
                check_finite(drawn.devices, "a device");
                sources_[request.deployment].push_back(
                    {weight * drawn.devices, drawn.level_db, drawn.spread, cell_of(drawn.place)});
            }
        }
    }
}

std::vector<double> Sources::weighed(const Histogram& weights) const {
    std::vector<double> sums(frame_.cell_count() + 1);
    const SpreadTable& table = model_->view().spreads;
    for (std::size_t deployment = 0; deployment < sources_.size(); ++deployment) {
        const Histogram before = weights_before_steps(weights, *victim_->couplings[deployment]);
        std::unordered_map<std::int64_t, double> known; // By spread and bin, of which few occur.
        for (const Source& source : sources_[deployment]) {
            const Spread& spread = table.spreads[source.spread];
            const int lowest = bin_near(source.level_db) + spread.lowest;
            const auto [entry, is_new] = known.try_emplace((std::int64_t{source.spread} << 16) + lowest);
            for (int i = 0; is_new && i < spread.size; ++i) {
                entry->second += table.shares[spread.first + i] * weight_at(before, lowest + i);
            }
            sums[source.cell] += source.devices * entry->second;
        }
    }
    for (const KnownStation& station : *stations_) {
        for (const auto [over_least, share] : station.power.outcomes()) {
            const double power = station.power.least() + over_least;
            sums[cell_of(station.place)] += power > 0 ? share * weight_at(weights, bin_near(to_db(power))) : 0;
        }
    }
    return sums;
}

Histogram Sources::histogram_of(const std::vector<int>& rank_of_cell, Range ranks) const {
    Histogram all(level::bin_count);
    for (std::size_t deployment = 0; deployment < sources_.size(); ++deployment) {
        Histogram own(level::bin_count);
        for (const Source& source : sources_[deployment]) {
            if (const int rank = rank_of_cell[source.cell]; rank >= ranks.first && rank < ranks.last) {
                model_->view().spreads.add(Solo(), source.spread, source.level_db, source.devices, own.data());
            }
        }
        add_to(all, over_all_steps(*victim_->couplings[deployment], own));
    }
    return all;
}

Sources::Cut Sources::cut(const std::vector<int>& order) const {
    std::vector<int> rank_of_cell(order.size() + 1, static_cast<int>(order.size()));
    for (int rank = 0; rank < std::ssize(order); ++rank) {
        rank_of_cell[order[rank]] = rank;
    }
    const auto stations_from = [&](int rank) {
        return powers_of(*stations_,
                         [&](const KnownStation& station) { return rank_of_cell[cell_of(station.place)] >= rank; });
    };
    int too_few = -1;
    Cut found{static_cast<int>(order.size()), Histogram(level::bin_count)};
    Histogram outside = histogram_of(rank_of_cell, {found.cells, found.cells + 1});
    while (found.cells - too_few > 1) {
        const int cells = (too_few + found.cells) / 2;
        Histogram trial = histogram_of(rank_of_cell, {cells, found.cells});
        add_to(trial, outside);
        if (meets_limits(SumCurve(trial, stations_from(cells)), victim_->limits)) {
            found.cells = cells;
            outside = std::move(trial);
        } else {
            too_few = cells;
        }
    }
    const std::vector<const StationPower*> stations = stations_from(found.cells);
    const SumCurve left(std::move(outside), stations);
    for (const TimeLimit& limit : victim_->limits) {
        // A limit that is far from being reached has little say.
        const double taken = max(1e-3, left.share_above(limit.level_db) / limit.share);
        add_to(found.influence, left.influence(limit.level_db), taken / limit.share);
    }
    return found;
}

} // namespace rikaku
