#include "rikaku/host/studies/sharing/plan.hpp"

#include "rikaku/host/wording/wording.hpp"
#include "rikaku/kernels/sharing/emitter_tables.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <set>

namespace rikaku {
namespace {

ChannelCoupling coupling_between(const NetworkSpec& network, const Emission& wanted, const DeploymentSpec& deployment) {
    ChannelCoupling coupling;
    const double wanted_mhz = network.systems[wanted.system].channel_mhz;
    for (const Emission& channel : deployment.channels) {
        const double offset_mhz = abs(channel.frequency_mhz - wanted.frequency_mhz);
        const double width_mhz = network.systems[channel.system].channel_mhz;
        const bool overlaps = offset_mhz < (wanted_mhz + width_mhz) / 2 - 1e-6;
        // A limit on the offset that was chosen for narrow links must not hide a wide channel that covers the victim.
        const bool is_in_scope = overlaps || offset_mhz <= offset_limit_mhz(network.pairs, wanted_mhz, width_mhz);
        coupling.irf_db.push_back(is_in_scope ? irf_db(network.systems, wanted.system, channel.system, offset_mhz)
                                              : infinity);
        coupling.overlaps = coupling.overlaps || overlaps;
    }
    const auto least = std::ranges::min_element(coupling.irf_db);
    if (std::isinf(*least)) {
        return coupling;
    }
    coupling.worst = static_cast<int>(least - coupling.irf_db.begin());
    const double each = 1 / double(deployment.channels.size());
    for (std::size_t channel = 0; channel < deployment.channels.size(); ++channel) {
        const double by_frequency_db =
            20 * log10(deployment.channels[coupling.worst].frequency_mhz / deployment.channels[channel].frequency_mhz);
        const double channel_db = *least - coupling.irf_db[channel] + by_frequency_db;
        coupling.on_channel += channel_db > -10 ? each : 0;
        for (const auto [dbm, share] : std::isinf(channel_db) ? std::vector<Choice>() : deployment.powers_dbm) {
            coupling.steps_db.push_back({channel_db + dbm - greatest_power_dbm(deployment), share * each});
        }
    }
    return coupling;
}

std::optional<double> noise_figure_of(const Scenario& scenario, int row) {
    const std::optional<double> own = scenario.own_figures_of(row).noise_figure_db;
    return own ? own : scenario.network.systems[scenario.network.emission_of(row).system].noise_figure_db;
}

void set_limits(const Scenario& scenario, Victim& victim) {
    const RadioSystem& system = scenario.network.systems[scenario.network.emission_of(victim.row).system];
    // Against a peak level the IRF gives the power in the worst 1 MHz, so the noise must be that of 1 MHz too.
    const double bandwidth_mhz =
        system.criterion.kind == Criterion::Kind::peak_per_mhz ? 1 : system.noise_bandwidth_mhz;
    victim.noise_dbm = thermal_noise_dbm(bandwidth_mhz, system.noise_temperature_k) +
                       noise_figure_of(scenario, victim.row).value_or(0);
    victim.reference_dbm = victim.noise_dbm;
    if (system.criterion.is_level()) {
        const double limit_dbm = interference_limits(system, 0).aggregate_dbm;
        victim.reference_dbm = min(victim.noise_dbm, limit_dbm + 10);
        victim.limits = {{limit_dbm - victim.reference_dbm, scenario.sharing.level_percent / 100}};
        return;
    }
    for (const auto [i_n_db, percent] : scenario.sharing.criteria) {
        victim.limits.push_back({i_n_db, percent / 100});
    }
}

} // namespace

BandOverlap Victim::overlap() const {
    if (std::ranges::any_of(couplings, &ChannelCoupling::overlaps)) {
        return BandOverlap::in_band;
    }
    return std::ranges::any_of(couplings, &ChannelCoupling::is_in_scope) ? BandOverlap::adjacent
                                                                         : BandOverlap::out_of_scope;
}

std::vector<float> Victim::limits_over_noise_db(const std::vector<double>& percents) const {
    std::vector<float> strictest(percents.size(), std::numeric_limits<float>::quiet_NaN());
    for (const TimeLimit& limit : limits) {
        float& db = strictest.at(
            std::ranges::find(percents, limit.share, [](double percent) { return percent / 100; }) - percents.begin());
        db = std::fmin(db, float(limit.level_db + reference_dbm - noise_dbm));
    }
    return strictest;
}

SharingPlan::SharingPlan(const CheckedScenario& checked, const Observer& observer)
    : grids_(checked.scenario.deployments.size()), stations_(grids_.size()) {
    const Scenario& scenario = checked.scenario;
    Faults faults;
    if (scenario.deployments.empty()) {
        faults.add({scenario.file.string()}, "it has no [[deployment]]; describe the new service in one");
    }
    find_victims(scenario, faults);
    for (std::size_t deployment = 0; deployment < grids_.size(); ++deployment) {
        check_channels(scenario, deployment, faults);
        std::ranges::copy(scenario.deployments[deployment].spec.channels, std::back_inserter(channels_));
    }
    for (const SourceMapRequest& map : scenario.sharing.maps) {
        if (victim_in(map.row) == nullptr) {
            faults.add(
                scenario.location_of(map.row),
                fmt::format(
                    "sharing.stations names {}, but no deployment is near its channel, so it has no sources to map",
                    in_quotes(scenario.receiver_id(map.row))));
        }
    }
    faults.throw_if_any();

    ends_ = ends_around_victims(scenario, false);
    const StudyArea area = area_of(scenario, ends_);
    densities_ = std::make_unique<Densities>(area, scenario.network.pairs.max_distance_km);
    for (std::size_t deployment = 0; deployment < grids_.size(); ++deployment) {
        const std::vector<Site> exposed = sites_exposed_to(scenario, deployment, area.centre_lon_deg());
        if (scenario.deployments[deployment].spec.is_scattered()) {
            faults.collect([&] { read_density(checked, deployment, exposed, faults); });
        } else {
            choose_stations(checked, deployment, exposed, faults);
        }
    }
    faults.throw_if_any();
    observer.report(faults.warnings());
    // The densities count longitudes from the area's middle, so the smaller area must have nearly the same.
    if (std::vector<StudyArea::End> fewer = ends_around_victims(scenario, true);
        abs(area_of(scenario, fewer).centre_lon_deg() - area.centre_lon_deg()) < 15) {
        ends_ = std::move(fewer);
    }
}

Bounds SharingPlan::box_with_devices(LatLon victim) const {
    Bounds box = Bounds::empty();
    box.include(victim);
    for (const Bounds& own : device_boxes_) {
        box.include_box(own.moved_near(victim.lon_deg));
    }
    return box;
}

std::vector<StudyArea::End> SharingPlan::ends_around_victims(const Scenario& scenario, bool only_to_devices) const {
    const double reach_km = scenario.network.pairs.max_distance_km;
    std::vector<StudyArea::End> ends;
    for (const Victim& victim : victims_) {
        const LatLon place = scenario.network.receiver_of(victim.row).place;
        Bounds around = bounds_around(place, reach_km);
        around = only_to_devices ? around.within(box_with_devices(place)) : around;
        ends.insert(ends.end(), {{place, 2 * reach_km}, {{around.south, around.west}}, {{around.north, around.east}}});
    }
    return ends;
}

const Victim* SharingPlan::victim_in(int row) const {
    const auto found = std::ranges::lower_bound(victims_, row, {}, &Victim::row);
    return found != victims_.end() && found->row == row ? &*found : nullptr;
}

void SharingPlan::find_victims(const Scenario& scenario, Faults& faults) {
    const NetworkSpec& network = scenario.network;
    std::set<double, std::greater<>> percents(percents_.begin(), percents_.end());
    std::ranges::transform(scenario.sharing.criteria, std::inserter(percents, percents.end()),
                           &SharingCriterion::percent);
    std::set<std::string> without_noise_figure;
    for (int row = 0; row < network.receiver_count(); ++row) {
        const Emission& emission = network.emission_of(row);
        std::vector<ChannelCoupling>& couplings = couplings_[{emission.frequency_mhz, emission.system}];
        for (std::size_t next = couplings.size(); next < scenario.deployments.size(); ++next) {
            couplings.push_back(coupling_between(network, emission, scenario.deployments[next].spec));
        }
        Victim victim{row};
        std::ranges::transform(couplings, std::back_inserter(victim.couplings),
                               [](const ChannelCoupling& one) { return &one; });
        if (network.receiver_of(row).is_absent || victim.overlap() == BandOverlap::out_of_scope) {
            continue;
        }
        set_limits(scenario, victim);
        victims_.push_back(std::move(victim));
        if (network.systems[emission.system].criterion.is_level()) {
            percents.insert(scenario.sharing.level_percent);
        } else if (!noise_figure_of(scenario, row) &&
                   without_noise_figure.insert(scenario.system_name_of(row)).second) {
            faults.warn(scenario.location_of(row),
                        finding("noise_figure_assumed", in_quotes(scenario.system_name_of(row)))
                            .about({scenario.receiver_id(row)}));
        }
    }
    percents_.assign(percents.begin(), percents.end());
}

void SharingPlan::check_channels(const Scenario& scenario, std::size_t deployment, Faults& faults) const {
    const NetworkSpec& network = scenario.network;
    const auto& [name, where, spec, rasters, file, lines] = scenario.deployments[deployment];
    const auto any_victim = [&](const auto& holds) {
        return std::ranges::any_of(
            victims_, [&](const Victim& victim) { return std::invoke(holds, *victim.couplings[deployment]); });
    };
    if (!any_victim(&ChannelCoupling::is_in_scope)) {
        const double first_mhz = spec.channels.front().frequency_mhz;
        double nearest_mhz = infinity;
        for (int row = 0; row < network.receiver_count(); ++row) {
            const double mhz = network.emission_of(row).frequency_mhz;
            nearest_mhz = !network.receiver_of(row).is_absent && abs(mhz - first_mhz) < abs(nearest_mhz - first_mhz)
                              ? mhz
                              : nearest_mhz;
        }
        faults.add(where,
                   fmt::format("the deployment {} is on no receiver's channel: it sends at {:g} MHz, and the nearest "
                               "receiver is at {:g} MHz; correct frequency_mhz, or raise pairs.max_offset_mhz",
                               in_quotes(name), first_mhz, nearest_mhz));
    } else if (!any_victim(&ChannelCoupling::overlaps)) {
        faults.warn(where, finding("deployment_off_channel", in_quotes(name)));
    }
    if (spec.activity * spec.density_factor == 0) {
        faults.warn(where, finding("deployment_empty", in_quotes(name)));
    }
    const auto keeps_away = [&, system = spec.channels.front().system](const Victim& victim) {
        return network.systems[network.emission_of(victim.row).system].keep_away_km.contains(system);
    };
    if (const auto kept = std::ranges::find_if(victims_, keeps_away); kept != victims_.end()) {
        faults.warn(where,
                    finding("distance_rule_left_out", in_quotes(scenario.receiver_id(kept->row)), in_quotes(name))
                        .about({scenario.receiver_id(kept->row)}));
    }
}

std::vector<Site> SharingPlan::sites_exposed_to(const Scenario& scenario, std::size_t deployment,
                                                double centre_lon_deg) const {
    std::vector<Site> sites;
    for (const Victim& victim : victims_) {
        if (const LatLon place = scenario.network.receiver_of(victim.row).place;
            victim.couplings[deployment]->is_in_scope()) {
            sites.push_back(make_site({place.lat_deg, unwrap_lon(place.lon_deg, centre_lon_deg)}));
        }
    }
    return sites;
}

void SharingPlan::read_density(const CheckedScenario& checked, std::size_t deployment, const std::vector<Site>& exposed,
                               Faults& faults) {
    const Deployment& own = checked.scenario.deployments[deployment];
    const double reach_km = checked.scenario.network.pairs.max_distance_km;
    const RasterSet rasters(own.density_rasters);
    if (!rasters.empty() && rasters.rasters().front().nature().is_picture) {
        throw InputError(rasters.files().front().string() +
                         ": it is a picture with three colour bands; a density needs one band of numbers");
    }
    std::vector<Bounds> limits(own.spec.bounds ? 1 : 0, own.spec.bounds.value_or(Bounds()));
    // Land ends where the terrain does. Tiles on both sides of longitude 180 have no useful box.
    if (const RasterSet& ground = checked.terrain.ground;
        rasters.empty() && !ground.empty() && ground.bounds().east - ground.bounds().west < 180) {
        limits.push_back(ground.bounds());
    }
    grids_[deployment] = densities_->add(rasters, limits, own.spec.density_factor * own.spec.activity);
    const Bounds box = device_boxes_.emplace_back(grids_[deployment].box);
    const bool is_reached = !box.is_empty() && std::ranges::any_of(exposed, [&](const Site& site) {
        const LatLon nearest{clamp(site.place.lat_deg, box.south, box.north),
                             clamp(site.place.lon_deg, box.west, box.east)};
        return may_be_within(site, make_site(nearest), reach_km);
    });
    if (!is_reached) {
        const Bounds all = rasters.empty() ? Bounds() : rasters.bounds();
        faults.add(
            own.where,
            fmt::format(
                "the deployment {} misses the study: it has no device within {:g} km of a receiver on its channels{}{}",
                in_quotes(own.name), reach_km,
                rasters.empty()
                    ? ""
                    : fmt::format(
                          "; the density raster {} spans latitudes {:.3f} to {:.3f} and longitudes {:.3f} to {:.3f}",
                          rasters.files().front().string(), all.south, all.north, all.west, all.east),
                own.spec.bounds ? "; its bounds are [south, west, north, east]" : ""));
    } else if (!rasters.empty() && !own.spec.bounds) {
        if (const auto outside =
                std::ranges::count_if(exposed, [&](const Site& site) { return !rasters.covers(site.place); });
            outside > 0) {
            faults.warn(own.where, finding("density_missing", in_quotes(own.name), grouped(outside),
                                           some(exposed.size(), "part.receiver")));
        }
    }
}

void SharingPlan::choose_stations(const CheckedScenario& checked, std::size_t deployment,
                                  const std::vector<Site>& exposed, Faults& faults) {
    const Deployment& own = checked.scenario.deployments[deployment];
    const double reach_km = checked.scenario.network.pairs.max_distance_km;
    const RasterSet& ground = checked.terrain.ground;
    Bounds& box = device_boxes_.emplace_back(Bounds::empty());
    for (std::size_t i = 0; i < own.spec.stations.size(); ++i) {
        const LatLon place = own.spec.stations[i];
        const Site site = make_site(place);
        const std::optional<Bounds>& bounds = own.spec.bounds;
        if ((bounds && !bounds->holds({place.lat_deg, unwrap_lon(place.lon_deg, bounds->centre().lon_deg)})) ||
            std::ranges::none_of(exposed, [&](const Site& victim) { return may_be_within(site, victim, reach_km); })) {
            continue;
        }
        if (!ground.empty() && !ground.covers(place)) {
            faults.add({own.stations_file.string(), own.station_lines[i]},
                       off_terrain_message(ground, "the station", place));
        }
        stations_[deployment].push_back(place);
        box.include({place.lat_deg, unwrap_lon(place.lon_deg, exposed.front().place.lon_deg)});
    }
    if (stations_[deployment].empty()) {
        faults.add(
            own.where,
            fmt::format(
                "the deployment {} misses the study: none of its {} is {}within {:g} km of a receiver on its channels",
                in_quotes(own.name), counted(own.spec.stations.size(), "station"),
                own.spec.bounds ? "inside its bounds and " : "", reach_km));
    }
}

} // namespace rikaku
