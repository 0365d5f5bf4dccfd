#include "rikaku/host/studies/sharing/curves.hpp"

#include "rikaku/host/studies/sharing/curve_estimate.hpp"
#include "rikaku/host/studies/sharing/cut_off.hpp"
#include "rikaku/host/studies/sharing/exclusion.hpp"

#include <tbb/parallel_for_each.h>

namespace rikaku {

void describe(Fields& field, const UncertainLevel& level) {
    field("db", level.db);
    field("error_db", level.error_db);
}

namespace {

using Requests = std::vector<std::pair<SampleRequest, SamplePool*>>;

/// A record holds `SharingVictim::is_cut_by_scope` as this bit of its flags.
constexpr int cut_by_scope = 1 << 16;

/// One victim while it is computed.
class Exposure {
public:
    SharingVictim result;

    Exposure(const SharingModel& model, const Victim& victim, StationPaths station_paths)
        : model_(&model), victim_(&victim), station_paths_(std::move(station_paths)), pools_(model.deployment_count()),
          replicates_(pools_.size()), wanted_(pools_.size(), first_sample_count(model.scenario().sharing)) {
        result.curves.resize(pools_.size() + 1);
    }

    void ask_for_samples(int round, Requests& requests) {
        for (std::size_t deployment = 0; deployment < pools_.size(); ++deployment) {
            if (wanted_[deployment] > 0) {
                requests.emplace_back(SampleRequest{victim_, deployment, round, wanted_[deployment],
                                                    model_->all_bands(), model_->plan().percents().back() / 100},
                                      &pools_[deployment]);
            }
        }
    }

    /// Works out the curve of each scattered deployment that has new samples, and how many more it needs.
    void take_samples() {
        const int most = most_sample_growth * first_sample_count(model_->scenario().sharing);
        for (std::size_t deployment = 0; deployment < pools_.size(); ++deployment) {
            if (std::exchange(wanted_[deployment], 0) > 0 && model_->spec(deployment).is_scattered()) {
                const int samples = pools_[deployment].samples();
                replicates_[deployment] = pools_[deployment].replicates(*victim_->couplings[deployment]);
                const double excess =
                    fill_curve(CurveEstimate(replicates_[deployment], {}), result.curves[deployment + 1]);
                // Few more samples would not be worth another guide.
                if (excess > 1 && samples < most * 7 / 8) {
                    wanted_[deployment] =
                        to_int(min<double>(most - samples, samples * max(0.5, 1.2 * square(excess) - 1)));
                }
            }
        }
    }

    void conclude(bool finds_density_factors) {
        const std::vector<KnownStation> stations = known_stations(*model_, *victim_, station_paths_);
        std::vector<Histogram> all;
        bool has_scattered = false;
        for (std::size_t deployment = 0; deployment < pools_.size(); ++deployment) {
            SharingCurve& curve = result.curves[deployment + 1];
            if (!model_->spec(deployment).is_scattered()) {
                fill_curve(CurveEstimate({}, powers_of(stations,
                                                       [&](const KnownStation& station) {
                                                           return station.deployment == deployment;
                                                       })),
                           curve);
                continue;
            }
            has_scattered = true;
            const std::vector<Histogram>& own = replicates_[deployment];
            all.resize(max(all.size(), own.size()), Histogram(level::bin_count));
            for (std::size_t replicate = 0; replicate < own.size(); ++replicate) {
                add_to(all[replicate], own[replicate]);
            }
            if (finds_density_factors) {
                curve.density_factor = float(CurveEstimate(own, {}).density_factor(victim_->limits));
            }
        }
        replicates_.clear();
        result.curves.front() = result.curves.back();
        if (pools_.size() > 1) {
            const CurveEstimate together(std::move(all), powers_of(stations, [](const KnownStation&) { return true; }));
            fill_curve(together, result.curves.front());
            result.curves.front().density_factor = finds_density_factors && has_scattered
                                                       ? float(together.density_factor(victim_->limits))
                                                       : SharingCurve().density_factor;
        }
        count_paths();
        if (result.all().fails()) {
            search_ = std::make_unique<ExclusionSearch>(*model_, *victim_, pools_, stations);
            result.exclusion_km = float(search_->radius_km());
        } else if (could_fail_beyond_scope(*model_, *victim_, result.all().margin.db, pools_, stations)) {
            result.flags |= cut_by_scope;
        }
        pools_.clear();
    }

    void ask_for_exclusion(Requests& requests) {
        if (is_searching()) {
            search_->ask(requests);
        }
    }

    void take_exclusion() {
        if (is_searching()) {
            search_->go_on(known_stations(*model_, *victim_, station_paths_));
            result.exclusion_km = float(search_->radius_km());
            result.paths += search_->is_finished() ? search_->paths() : 0;
        }
    }

private:
    bool is_searching() const { return search_ && !search_->is_finished(); }

    /// Returns the greatest ratio of an error to the tolerance, among the levels that matter. Where the curve is flat
    /// a level is ill-defined, so it is enough if its share of the time is known as well.
    double fill_curve(const CurveEstimate& estimate, SharingCurve& curve) const {
        const double matters_from_db = std::ranges::min(victim_->limits, {}, &TimeLimit::level_db).level_db - 30;
        const double over_noise_db = victim_->reference_dbm - victim_->noise_dbm;
        double worst_db = 0;
        curve.levels.clear();
        curve.margin = SharingCurve().margin;
        for (const double percent : model_->plan().percents()) {
            const CurveEstimate::Level level = estimate.level(percent / 100);
            curve.levels.push_back(level.shifted(over_noise_db));
            worst_db = level.db + level.error_db > matters_from_db
                           ? max(worst_db, min(level.error_db, level.share_error_db))
                           : worst_db;
            for (const TimeLimit& limit : victim_->limits) {
                if (limit.share == percent / 100 && limit.level_db - level.db < curve.margin.db) {
                    curve.margin = {float(limit.level_db - level.db), float(level.error_db)};
                }
            }
        }
        curve.mean = estimate.mean().shifted(over_noise_db);
        return worst_db / model_->scenario().sharing.tolerance_db;
    }

    void count_paths() {
        const Physics& physics = model_->view().physics;
        result.paths = std::ssize(station_paths_.paths);
        std::int64_t over_gaps = station_paths_.over_gaps;
        for (std::size_t deployment = 0; deployment < pools_.size(); ++deployment) {
            result.paths += pools_[deployment].counts().paths;
            over_gaps += pools_[deployment].counts().over_gaps;
            if (victim_->couplings[deployment]->is_in_scope() &&
                !physics.propagation.facts.is_valid_at(
                    physics.carriers[model_->emitter(*victim_, deployment).carrier])) {
                result.flags |= flag::model_out_of_range;
            }
        }
        // Samples go where they matter, so a stray path over a gap says little.
        result.flags |= (over_gaps * 100 > result.paths || station_paths_.over_gaps > 0 ? flag::terrain_gap : 0) |
                        (station_paths_.has_co_sited ? flag::co_sited_transmitter : 0);
    }

    const SharingModel* model_;
    const Victim* victim_;
    StationPaths station_paths_;
    // By deployment:
    std::vector<SamplePool> pools_;
    std::vector<std::vector<Histogram>> replicates_;
    std::vector<int> wanted_;
    std::unique_ptr<ExclusionSearch> search_;
};

/// All the victims go through each round together, so that a device has many jobs at once.
std::vector<Exposure> expose(const SharingModel& model, const Engine& engine, const Sampler& sampler,
                             const std::vector<const Victim*>& victims, bool finds_density_factors) {
    constexpr int curve_rounds = 3;
    std::vector<StationPaths> station_paths = find_station_paths(model, engine, victims);
    std::vector<Exposure> all;
    all.reserve(victims.size());
    for (std::size_t i = 0; i < victims.size(); ++i) {
        all.emplace_back(model, *victims[i], std::move(station_paths[i]));
    }
    const auto run_round = [&](const auto& ask, const auto& take) {
        Requests requests;
        std::ranges::for_each(all, [&](Exposure& one) { ask(one, requests); });
        run_requests(model, sampler, requests);
        tbb::parallel_for_each(all, take);
        return !requests.empty();
    };
    for (int round = 0; round < curve_rounds; ++round) {
        run_round([&](Exposure& one, Requests& requests) { one.ask_for_samples(round, requests); },
                  std::mem_fn(&Exposure::take_samples));
    }
    tbb::parallel_for_each(all, [&](Exposure& one) { one.conclude(finds_density_factors); });
    while (run_round(std::mem_fn(&Exposure::ask_for_exclusion), std::mem_fn(&Exposure::take_exclusion))) {
    }
    return all;
}

Record record_of_victims(std::span<const Exposure> victims) {
    std::vector<UncertainLevel> levels;
    std::vector<float> density_factors;
    std::vector<float> exclusion_km;
    std::vector<int> flags;
    std::vector<std::int64_t> paths;
    for (const Exposure& one : victims) {
        for (const SharingCurve& curve : one.result.curves) {
            levels.insert(levels.end(), curve.levels.begin(), curve.levels.end());
            levels.insert(levels.end(), {curve.mean, curve.margin});
            density_factors.push_back(curve.density_factor);
        }
        exclusion_km.push_back(one.result.exclusion_km);
        flags.push_back(one.result.flags);
        paths.push_back(one.result.paths);
    }
    Record record;
    record.put("levels", levels)
        .put("density_factors", density_factors)
        .put("exclusion_km", exclusion_km)
        .put("flags", flags)
        .put("paths", paths);
    return record;
}

void take_victims(const SharingModel& model, std::span<const Victim* const> victims, const Record& record,
                  std::vector<SharingVictim>& results) {
    const std::size_t curves = model.deployment_count() + 1;
    const auto percents = std::ssize(model.plan().percents());
    const std::vector<UncertainLevel> levels =
        record.get<UncertainLevel>("levels", victims.size() * curves * (percents + 2));
    const std::vector<float> density_factors = record.get<float>("density_factors", victims.size() * curves);
    const std::vector<float> exclusion_km = record.get<float>("exclusion_km", victims.size());
    const std::vector<int> flags = record.get<int>("flags", victims.size());
    const std::vector<std::int64_t> paths = record.get<std::int64_t>("paths", victims.size());
    auto next = levels.begin();
    for (std::size_t i = 0; i < victims.size(); ++i) {
        SharingVictim& result = results[victims[i] - model.plan().victims().data()];
        result = {victims[i]->row,
                  victims[i]->overlap(),
                  victims[i]->noise_dbm,
                  {},
                  {},
                  exclusion_km[i],
                  flags[i] & ~cut_by_scope,
                  paths[i]};
        result.is_cut_by_scope = (flags[i] & cut_by_scope) != 0;
        result.limits_db = victims[i]->limits_over_noise_db(model.plan().percents());
        for (std::size_t curve = 0; curve < curves; ++curve, next += percents + 2) {
            result.curves.push_back(
                {{next, next + percents}, next[percents], next[percents + 1], density_factors[i * curves + curve]});
        }
    }
}

} // namespace

std::vector<SharingVictim> run_curves(Session& session, const SharingModel& model, bool finds_density_factors) {
    constexpr std::size_t block_size = 4;
    // The network's receivers are in the order of their places, so a block's victims share terrain.
    std::vector<const Victim*> victims;
    for (const int row : session.network().rows_by_place()) {
        if (const Victim* const victim = model.plan().victim_in(row)) {
            victims.push_back(victim);
        }
    }
    const auto victims_of = [&](std::size_t block) {
        return std::span(victims).subspan(block * block_size, min(block_size, victims.size() - block * block_size));
    };
    const auto open = [&](const Engine& engine) -> Stage::Compute {
        return [&, sampler = engine.open_sampler(model.view(), session.engine_options().batch_bytes)](
                   const std::vector<int>& blocks) {
            std::vector<const Victim*> together;
            std::ranges::for_each(
                blocks, [&](int block) { std::ranges::copy(victims_of(block), std::back_inserter(together)); });
            const std::vector<Exposure> found = expose(model, engine, sampler, together, finds_density_factors);
            std::vector<Record> records;
            std::size_t first = 0;
            for (const int block : blocks) {
                records.push_back(record_of_victims(std::span(found).subspan(first, victims_of(block).size())));
                first += victims_of(block).size();
            }
            return records;
        };
    };
    // The host holds the histograms and the known stations' paths of all victims that a device works on.
    constexpr std::size_t host_bytes = std::size_t{256} << 20U;
    std::size_t victim_bytes = 0;
    for (std::size_t deployment = 0; deployment < model.deployment_count(); ++deployment) {
        victim_bytes += 3 * counts_per_job * sizeof(float) + model.stations(deployment).size() *
                                                                 model.spec(deployment).heights_m.size() *
                                                                 sizeof(StationPaths::Path);
    }
    std::vector<SharingVictim> results(victims.size());
    session.observer().begin("Deployments against receivers", victims.size());
    session.work().run(
        {.kind = {"sharing curves", 1},
         .blocks = static_cast<int>((victims.size() + block_size - 1) / block_size),
         .open = open,
         .take = [&](int block, const Record& record) { take_victims(model, victims_of(block), record, results); },
         .steps = [&](int block) { return victims_of(block).size(); },
         .for_all = !model.scenario().sharing.maps.empty(),
         .most_together = static_cast<int>(host_bytes / (victim_bytes * block_size))});
    session.finish_stage("sharing");
    return results;
}

} // namespace rikaku
