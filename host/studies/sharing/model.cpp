#include "rikaku/host/studies/sharing/model.hpp"

#include "rikaku/host/studies/maps/ground.hpp"
#include "rikaku/kernels/base/random.hpp"

#include <ranges>

namespace rikaku {
namespace {

/// The fan that covers a box of devices, as far as that is within the two distances. Nothing if none of it is.
std::optional<Fan> fan_over(const Bounds& box, const Station& victim, double near_km, double far_km) {
    const Site& site = victim.site;
    const Bounds reached = box.within(bounds_around(site.place, far_km));
    if (reached.is_empty()) {
        return std::nullopt;
    }
    const Geodesic to_middle = geodesic_between(site, make_site(reached.centre()));
    const double radius_km = 1.001 * farthest_corner_km(make_site(reached.centre()), reached);
    near_km = max(near_km, to_middle.distance_km - radius_km);
    far_km = min(far_km, to_middle.distance_km + radius_km);
    if (near_km >= far_km) {
        return std::nullopt;
    }
    Fan fan{.inner_root = std::cbrt(near_km), .outer_root = std::cbrt(far_km)};
    if (const double level = std::hypot(victim.boresight.x, victim.boresight.y);
        to_middle.distance_km > 2 * radius_km) {
        fan.axis = to_middle.from_start;
        fan.half_width_rad = 1.01 * std::asin(radius_km / to_middle.distance_km);
    } else if (level > 1e-6) {
        fan.axis = {victim.boresight.x / level, victim.boresight.y / level};
        fan.evenness = 0.05;
    }
    return fan;
}

Physics without_criteria(Physics physics, const PropagationSettings& settings) {
    physics.propagation = settings.propagation();
    physics.criteria = {};
    return physics;
}

} // namespace

SharingModel::SharingModel(const SharingPlan& plan, const Scenario& scenario, const Network& network,
                           std::uint64_t seed)
    : plan_(&plan), scenario_(&scenario), network_(&network), seed_(seed),
      physics_(without_criteria(network.physics(), scenario.network.propagation)),
      view_{.physics = physics_,
            .zones_hide_sea = zones_hide_sea(scenario_->terrain),
            .densities = plan.densities().view()},
      emitter_of_channel_(deployment_count()), stations_(deployment_count()) {
    view_.physics.tests_sight = true;
    for (std::size_t deployment = 0; deployment < deployment_count(); ++deployment) {
        const DeploymentSpec& own = spec(deployment);
        std::vector<int> carriers;
        std::vector<int>& emitters = emitter_of_channel_[deployment];
        for (int channel = 0; channel < std::ssize(own.channels); ++channel) {
            emitters.push_back(static_cast<int>(carriers.size()));
            if (std::ranges::any_of(plan.victims(), [&](const Victim& victim) {
                    return victim.couplings[deployment]->worst == channel;
                })) {
                carriers.push_back(network_->channels().carrier_of(own.channels[channel]));
            }
        }
        const int first =
            tables_.add(own, plan.grid(deployment), carriers, view_.physics, scenario_->network.patterns[own.pattern]);
        std::ranges::for_each(emitters, [&](int& number) { number += first; });
        for (const LatLon place : plan.stations(deployment)) {
            const Station station = place_station(view_.physics.environment, {place}, Polarization::other, -1);
            stations_[deployment].push_back({station.site, station.height_m});
        }
    }
    tables_.show_in(view_);
}

double SharingModel::level_db(const Victim& victim, std::size_t deployment) const {
    const DeploymentSpec& own = spec(deployment);
    const ChannelCoupling& coupling = *victim.couplings[deployment];
    return greatest_power_dbm(own) + scenario_->network.patterns[own.pattern].peak_dbi - own.other_loss_db -
           coupling.irf_db[coupling.worst] - network_->receiver(victim.row).feeder_db - victim.reference_dbm;
}

std::vector<SamplingJob> SharingModel::jobs_for(const SampleRequest& request) const {
    const auto [victim, deployment, round, samples, bands, rarest_share, even_share, far_km] = request;
    const ChannelCoupling& coupling = *victim->couplings[deployment];
    const Receiver& receiver = network_->receiver(victim->row);
    if (!spec(deployment).is_scattered() || !coupling.is_in_scope()) {
        return {};
    }
    const std::optional<Fan> fan = fan_over(plan_->grid(deployment).box, receiver.station, bands.first_km,
                                            min(far_km, view_.physics.max_distance_km));
    if (!fan) {
        return {};
    }
    const int count = (samples + SamplingJob::most_samples - 1) / SamplingJob::most_samples;
    const int strata = (samples / count + SamplingJob::replicates - 1) / SamplingJob::replicates;
    SamplingJob job{.victim = receiver,
                    .emitter = emitter_number(*victim, deployment),
                    .samples = strata * SamplingJob::replicates,
                    .level_db = float(level_db(*victim, deployment)),
                    .fan = *fan,
                    .bands = bands,
                    .fewest_devices = float(rarest_share / 2 / coupling.on_channel),
                    .most_devices = float(1 / coupling.on_channel),
                    .even_share = even_share};
    const Vector3<double> to_wanted = receiver.wanted_position_km - receiver.station.site.position_km;
    job.to_wanted = bearing_along(receiver.station.site, to_wanted);
    job.wanted_km = float(sqrt(dot(to_wanted, to_wanted)));
    std::vector<SamplingJob> jobs(count, job);
    const std::uint64_t seed = Random::branch(Random::branch(Random::branch(seed_, victim->row), deployment), round);
    for (int part = 0; part < count; ++part) {
        jobs[part].seed = Random::branch(seed, part);
    }
    return jobs;
}

Histogram over_all_steps(const ChannelCoupling& coupling, const Histogram& histogram) {
    Histogram stepped(level::bin_count);
    const auto is_taken = [](double count) { return count != 0; };
    const auto first = int(std::ranges::find_if(histogram, is_taken) - histogram.begin());
    const auto backwards = histogram | std::views::reverse;
    const auto last = int(backwards.end() - std::ranges::find_if(backwards, is_taken));
    const std::vector<double>& powers = bin_powers();
    const auto add_shifted = [&](int shift, double share) {
        const int lowest = clamp(-shift, first, max(first, last));
        const int highest = clamp(level::bin_count - shift, lowest, max(lowest, last));
        double power_below = 0;
        for (int bin = first; bin < lowest; ++bin) {
            power_below += histogram[bin] * powers[bin];
        }
        stepped.front() += share * power_below * from_db(double(shift) / level::bins_per_db) / powers.front();
        for (int bin = lowest; bin < highest; ++bin) {
            stepped[bin + shift] += share * histogram[bin];
        }
        for (int bin = highest; bin < last; ++bin) {
            stepped.back() += share * histogram[bin];
        }
    };
    for (const auto [db, share] : coupling.steps_db) {
        const double bins = db * level::bins_per_db;
        const double upper = share * level::upper_share(bins - floor(bins));
        add_shifted(to_int(floor(bins)), share - upper);
        if (upper > 0) {
            add_shifted(to_int(floor(bins)) + 1, upper);
        }
    }
    return stepped;
}

double farthest_corner_km(const Site& from, const Bounds& box) {
    double km = 0;
    for (const LatLon corner :
         {LatLon{box.south, box.west}, {box.south, box.east}, {box.north, box.west}, {box.north, box.east}}) {
        km = max(km, geodesic_between(from, make_site(corner)).distance_km);
    }
    return km;
}

int first_sample_count(const SharingSettings& settings) {
    constexpr double at_1_db = 4096;
    return to_int(max(256.0, at_1_db / square(settings.tolerance_db)));
}

} // namespace rikaku
