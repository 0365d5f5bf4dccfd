#include "rikaku/host/studies/sharing/known_stations.hpp"

#include "rikaku/host/studies/sharing/path_queue.hpp"

namespace rikaku {
namespace {

struct StationTag {
    std::size_t victim;
    int deployment;
    int station;
    const DeviceHeight* height;
};

/// Gathers the levels that one station can have. Levels in one bin are merged at their mean power.
class OutcomeBins {
public:
    void add(const SpreadTable& table, const StationPaths::Path& path, const Choice& step) {
        const Spread& spread = table.spreads[path.spread];
        const double lowest_db = path.level_db + step.value + double(spread.lowest) / level::bins_per_db;
        const auto lowest_bin = int(std::lround(max(lowest_db - level::lowest_db, -1000.0) * level::bins_per_db));
        const std::vector<double>& powers = bin_powers();
        const double scale = from_db(lowest_db) / powers.front();
        for (int entry = 0; entry < spread.size; ++entry) {
            StationPower::Outcome& bin = bins_[clamp(lowest_bin + entry, 0, level::bin_count - 1)];
            const double share = step.share * path.share * table.shares[spread.first + entry];
            bin.share += share;
            bin.power += share * scale * powers[entry];
        }
        first_ = min(first_, clamp(lowest_bin, 0, level::bin_count - 1));
        last_ = max(last_, clamp(lowest_bin + spread.size, 1, level::bin_count));
    }

    /// It leaves the bins empty. For the rest of the time the station is silent, or on a channel out of scope.
    StationPower take(double activity, double chance_in_scope) {
        const double silent = 1 - activity * chance_in_scope;
        std::vector<StationPower::Outcome> outcomes(silent > 1e-12 ? 1 : 0, {0, silent});
        double sum = 0;
        for (int bin = first_; bin < last_; ++bin) {
            sum += bins_[bin].share;
        }
        for (int bin = first_; bin < last_; ++bin) {
            // The tables are in single precision. Their shares must add up far better, since tails are read from 1.
            if (const auto [power, share] = std::exchange(bins_[bin], {}); share > 0) {
                outcomes.push_back({power / share, share / sum * (1 - silent)});
            }
        }
        first_ = level::bin_count;
        last_ = 0;
        const StationPower power(std::move(outcomes));
        const bool is_faint = power.least() + power.outcomes().back().power < from_db(SumCurve::floor_db);
        return is_faint ? StationPower({{power.mean(), 1}}) : power;
    }

private:
    std::vector<StationPower::Outcome> bins_ =
        std::vector<StationPower::Outcome>(level::bin_count); ///< Powers are sums.
    int first_ = level::bin_count;
    int last_ = 0;
};

void queue_stations(const SharingModel& model, const Victim& victim, StationTag tag, PathQueue<StationTag>& queue,
                    StationPaths& found) {
    const Receiver& receiver = model.network().receiver(victim.row);
    const Emitter& emitter = model.emitter(victim, tag.deployment);
    for (const auto& [site, ground_m] : model.stations(tag.deployment)) {
        const bool is_near = may_be_within(site, receiver.station.site, model.view().physics.max_distance_km);
        for (int height = emitter.heights.first; is_near && height < emitter.heights.last; ++height) {
            tag.height = &model.view().heights[height];
            if (queue.add(device_at(site, ground_m, tag.height->mast_m, emitter.carrier), receiver, tag) ==
                PairKind::co_sited) {
                found.has_co_sited = true;
            }
        }
        ++tag.station;
    }
}

} // namespace

std::vector<StationPaths> find_station_paths(const SharingModel& model, const Engine& engine,
                                             std::span<const Victim* const> victims) {
    std::vector<StationPaths> found(victims.size());
    PathQueue<StationTag> queue(
        engine, model.physics(), [&](const StationTag& tag, const PairPath& path, const Arrival& arrival) {
            const Victim& victim = *victims[tag.victim];
            const SpreadClasses& classes = model.emitter(victim, tag.deployment).classes;
            const float km = path.ends.distance_km;
            const int distance_class = classes.distance_class(km);
            const float level_db = float(model.level_db(victim, tag.deployment)) + tag.height->gain_db +
                                   arrival.gain_db + classes.correction_db(distance_class, km);
            found[tag.victim].paths.push_back({tag.deployment, tag.station, tag.height->share, level_db,
                                               classes.spread_of(distance_class, arrival.slope), km});
            found[tag.victim].over_gaps += arrival.crosses_gap ? 1 : 0;
        });
    for (std::size_t victim = 0; victim < victims.size(); ++victim) {
        for (int deployment = 0; deployment < int(model.deployment_count()); ++deployment) {
            if (victims[victim]->couplings[deployment]->is_in_scope()) {
                queue_stations(model, *victims[victim], {victim, deployment}, queue, found[victim]);
            }
        }
    }
    queue.flush();
    return found;
}

std::vector<KnownStation> known_stations(const SharingModel& model, const Victim& victim, const StationPaths& paths) {
    std::vector<KnownStation> stations;
    OutcomeBins bins;
    for (auto path = paths.paths.begin(); path != paths.paths.end(); ++path) {
        double in_scope = 0;
        for (const Choice& step : victim.couplings[path->deployment]->steps_db) {
            bins.add(model.view().spreads, *path, step);
            in_scope += step.share;
        }
        if (const auto next = path + 1;
            next == paths.paths.end() || next->station != path->station || next->deployment != path->deployment) {
            stations.push_back({std::size_t(path->deployment),
                                model.stations(path->deployment)[path->station].site.place, path->distance_km,
                                bins.take(model.spec(path->deployment).activity, in_scope)});
        }
    }
    return stations;
}

} // namespace rikaku
