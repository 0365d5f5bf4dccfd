#include "rikaku/host/studies/sharing/snapshots.hpp"

#include "rikaku/host/studies/sharing/path_queue.hpp"
#include "rikaku/host/wording/wording.hpp"

#include <tbb/parallel_for.h>

#include <numeric>

namespace rikaku {
namespace {

struct DevicePair {
    const DrawnDevice* device;
    const Victim* victim;
    double* sum;
};

double device_gain_dbi(const SharingModel& model, const DrawnDevice& device, const Bearing& bearing, double slope) {
    const DeploymentSpec& spec = model.spec(device.deployment);
    if (!spec.array) {
        const Station antenna{.boresight = boresight_towards(device.azimuth_deg, 0)};
        return model.view().physics.patterns.gains(spec.pattern, aspect_of(antenna, bearing, slope)).co_dbi;
    }
    const Direction path{std::atan2(bearing.east, bearing.north) / radians_per_degree - device.azimuth_deg,
                         atan(slope) / radians_per_degree};
    return spec.array->gain_dbi(spec.array->in_panel_frame(path), device.beam) - spec.array->peak_dbi() +
           model.scenario().network.patterns[spec.pattern].peak_dbi;
}

void add_pair(const SharingModel& model, const DevicePair& pair, const PairPath& path, const Arrival& arrival) {
    const DrawnDevice& device = *pair.device;
    const double losses_db = device_losses_db(model.spec(device.deployment), device, path.line.distance_km,
                                              atan(arrival.slope) / radians_per_degree);
    const double dbm = device.power_dbm + device_gain_dbi(model, device, path.line.from_start, arrival.slope) +
                       arrival.gain_db - losses_db - model.network().receiver(pair.victim->row).feeder_db -
                       pair.victim->couplings[device.deployment]->irf_db[device.channel];
    *pair.sum += from_db(dbm - pair.victim->reference_dbm);
}

/// The record's sums are by snapshot, then by victim, and then by deployment.
Record sum_snapshots(const SharingModel& model, const Engine& engine, const DeviceLottery& lottery, std::int64_t first,
                     std::int64_t count) {
    const std::vector<Victim>& victims = model.plan().victims();
    const Physics& physics = model.physics();
    std::vector<std::vector<DrawnDevice>> snapshots(count);
    std::vector<double> sums(count * victims.size() * model.deployment_count());
    std::int64_t paths = 0;
    PathQueue<DevicePair> queue(engine, physics,
                                [&](const DevicePair& pair, const PairPath& path, const Arrival& arrival) {
                                    add_pair(model, pair, path, arrival);
                                    ++paths;
                                });
    double* sum = sums.data();
    for (std::vector<DrawnDevice>& devices : snapshots) {
        devices = lottery.draw(first++);
        for (const Victim& victim : victims) {
            const Receiver& receiver = model.network().receiver(victim.row);
            for (const DrawnDevice& device : devices) {
                if (may_be_within(device.place.site, receiver.station.site, physics.max_distance_km) &&
                    !std::isinf(victim.couplings[device.deployment]->irf_db[device.channel])) {
                    const DeploymentSpec& spec = model.spec(device.deployment);
                    const int carrier = model.network().channels().carrier_of(spec.channels[device.channel]);
                    queue.add(
                        device_at(device.place.site, device.place.ground_m, spec.path_mast_m(device.mast_m), carrier),
                        receiver, {&device, &victim, sum + device.deployment});
                }
            }
            sum += model.deployment_count();
        }
    }
    queue.flush();
    Record record;
    record.put("sums", std::vector<float>(sums.begin(), sums.end())).put("paths", std::array{paths});
    return record;
}

/// A level's limits are the order statistics between which it lies with 95 % confidence.
SharingCurve curve_of_sums(std::vector<double> sums, const std::vector<double>& percents, double over_noise_db) {
    constexpr double fewest_beyond = 10;
    constexpr double z = 1.96;
    constexpr float unknown = std::numeric_limits<float>::quiet_NaN();
    std::ranges::sort(sums);
    const auto count = double(sums.size());
    const auto db_at = [&](double rank) {
        return max(SumCurve::floor_db, to_db(sums[to_int(clamp(rank, 0.0, count - 1))]));
    };
    SharingCurve curve;
    for (const double percent : percents) {
        const double beyond = count * percent / 100;
        const double doubt = z * sqrt(beyond * (1 - percent / 100)) + 1;
        const double rank = count - beyond - 0.5;
        const double db = db_at(rank);
        const UncertainLevel level{float(db + over_noise_db),
                                   float(max(db - db_at(rank - doubt + 0.5), db_at(rank + doubt + 0.5) - db))};
        curve.levels.push_back(min(beyond, count - beyond) >= fewest_beyond - 1e-9 ? level
                                                                                   : UncertainLevel{unknown, unknown});
    }
    const double mean = std::reduce(sums.begin(), sums.end()) / count;
    const double squares = std::transform_reduce(sums.begin(), sums.end(), 0.0, std::plus(),
                                                 [&](double sum) { return square(sum - mean); });
    const double relative = count > 1 ? z * sqrt(squares / (count * (count - 1))) / max(mean, 1e-300) : 1;
    curve.mean = {float(to_db(mean) + over_noise_db), float(-to_db(1 - min(relative, 0.9)))};
    return curve;
}

void add_snapshot_curves(const SharingModel& model, const std::vector<float>& sums, std::size_t victim,
                         SharingResult& result) {
    const std::size_t deployments = model.deployment_count();
    const Victim& own = model.plan().victims()[victim];
    for (std::size_t curve = 0; curve <= deployments; ++curve) {
        std::vector<double> series(result.snapshots);
        for (std::size_t snapshot = 0; snapshot < series.size(); ++snapshot) {
            const float* const parts = &sums[(snapshot * result.victims.size() + victim) * deployments];
            series[snapshot] = curve == 0 ? std::accumulate(parts, parts + deployments, 0.0) : parts[curve - 1];
        }
        result.victims[victim].by_snapshots.push_back(
            curve_of_sums(std::move(series), result.percents, own.reference_dbm - own.noise_dbm));
    }
}

} // namespace

void check_room_for_snapshots(const SharingModel& model, const DeviceLottery& lottery, std::int64_t snapshots) {
    constexpr double most_devices = 5e6;
    constexpr std::size_t most_sums = 250'000'000;
    if (lottery.mean_count() > most_devices) {
        throw InputError(fmt::format("{}: a snapshot would hold about {:.3g} devices, and the limit is 5 million; give "
                                     "the deployments smaller bounds, or leave out the snapshots",
                                     model.scenario().file.string(), lottery.mean_count()));
    }
    if (const std::size_t most = most_sums / model.plan().victims().size() / model.deployment_count();
        std::cmp_greater(snapshots, most)) {
        throw InputError(fmt::format("--snapshots {} is too many for {}; at most {} fit", snapshots,
                                     counted(model.plan().victims().size(), "receiver"), grouped(most)));
    }
}

void run_snapshots(Session& session, const SharingModel& model, const DeviceLottery& lottery, SharingResult& result) {
    constexpr double pairs_per_block = 250'000;
    const std::size_t sums_each = model.plan().victims().size() * model.deployment_count();
    const auto block_size =
        std::int64_t(1 + pairs_per_block / ((1 + lottery.mean_count()) * double(model.plan().victims().size())));
    const auto size_of = [&](int block) { return min(block_size, result.snapshots - block * block_size); };
    const auto open = [&](const Engine& engine) -> Stage::Compute {
        return [&](const std::vector<int>& blocks) {
            std::vector<Record> records(blocks.size());
            tbb::parallel_for(std::size_t{0}, blocks.size(), [&](std::size_t i) {
                records[i] = sum_snapshots(model, engine, lottery, blocks[i] * block_size, size_of(blocks[i]));
            });
            return records;
        };
    };
    std::vector<float> sums;
    const auto take = [&](int block, const Record& record) {
        sums.reserve(result.snapshots * sums_each);
        std::ranges::copy(record.get<float>("sums", size_of(block) * sums_each), std::back_inserter(sums));
        result.snapshot_paths += record.get<std::int64_t>("paths", 1).front();
    };
    session.observer().begin("Snapshots", result.snapshots);
    session.work().run({.kind = {"snapshots", 1},
                        .blocks = static_cast<int>((result.snapshots + block_size - 1) / block_size),
                        .open = open,
                        .take = take,
                        .steps = size_of,
                        .most_together = 16});
    if (session.leads()) {
        tbb::parallel_for(std::size_t{0}, result.victims.size(),
                          [&](std::size_t victim) { add_snapshot_curves(model, sums, victim, result); });
    }
    session.finish_stage("snapshots");
}

} // namespace rikaku
