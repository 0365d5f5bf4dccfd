#include "rikaku/host/studies/sharing/cut_off.hpp"

#include "rikaku/host/studies/maps/ground.hpp"
#include "rikaku/host/studies/sharing/curve_estimate.hpp"
#include "rikaku/kernels/base/bisect.hpp"
#include "rikaku/scenarios/text/text.hpp"

namespace rikaku {
namespace {

constexpr double farthest_counted_km = 400;

/// A known station outside a scope that is shorter than usual, which could reach the limit in free space.
bool has_strong_station_beyond(const SharingModel& model, const Victim& victim, std::size_t deployment) {
    const double scope_km = model.physics().max_distance_km;
    const Station& rx = model.network().receiver(victim.row).station;
    const double room_db = model.level_db(victim, deployment) + model.scenario().network.patterns[rx.pattern].peak_dbi -
                           std::ranges::min(victim.limits, {}, &TimeLimit::level_db).level_db;
    const double reach_km =
        min(PairSettings().max_distance_km,
            clear_distance_km(model.physics().carriers[model.emitter(victim, deployment).carrier], room_db + 6));
    return reach_km > scope_km && std::ranges::any_of(model.spec(deployment).stations, [&](LatLon place) {
               const Site site = make_site(place);
               return may_be_within(site, rx.site, reach_km) && !may_be_within(site, rx.site, scope_km);
           });
}

/// Places just beyond the terrain, where its last cells are land.
std::vector<LatLon> land_edges(const LoadedScenario& study) {
    constexpr int steps = 100;
    const RasterSet& rasters = study.inputs().terrain.ground;
    const MapGround ground(study);
    const auto is_land = [&](LatLon place) { return ground.at(place).is_covered && !ground.at(place).is_sea; };
    const Bounds box = study.area().bounds().widened(1);
    const auto place_at = [&](double north, double east) {
        return LatLon{blend(box.south, box.north, north / steps), blend(box.west, box.east, east / steps)};
    };
    std::vector<LatLon> edges;
    for (int at = 0; !study.scenario().terrain.ground.empty() && at < (steps + 1) * (steps + 1); ++at) {
        const int north = at / (steps + 1);
        const int east = at % (steps + 1);
        if (!is_land(place_at(north, east)) || !rasters.covers(place_at(north, east))) {
            continue;
        }
        for (const std::array<int, 2> way : {std::array{0, 1}, {1, 0}, {0, -1}, {-1, 0}}) {
            const auto along = [&](double share) { return place_at(north + share * way[0], east + share * way[1]); };
            if (!rasters.covers(along(1)) && is_land(along(0.8 * last_where(0.0, 1.0, [&](double share) {
                                                               return rasters.covers(along(share));
                                                           })))) {
                edges.push_back(along(1));
            }
        }
    }
    return edges;
}

} // namespace

bool could_fail_beyond_scope(const SharingModel& model, const Victim& victim, double margin_db,
                             const std::vector<SamplePool>& pools, const std::vector<KnownStation>& stations) {
    const Bands bands = model.all_bands();
    const double scope_km = model.physics().max_distance_km;
    const Site& site = model.network().receiver(victim.row).station.site;
    Histogram all(level::bin_count);
    bool goes_on = false;
    for (std::size_t deployment = 0; deployment < pools.size(); ++deployment) {
        if (victim.couplings[deployment]->is_in_scope() && has_strong_station_beyond(model, victim, deployment)) {
            return true;
        }
    }
    const double most_steps =
        log(max(2 * scope_km, farthest_counted_km) / scope_km) / log(scope_km / bands.start_km(Bands::count - 1));
    if (margin_db > 2 * to_db(1 + most_steps) + 1) {
        return false;
    }
    for (std::size_t deployment = 0; deployment < pools.size(); ++deployment) {
        const std::vector<Histogram> own = pools[deployment].bands(*victim.couplings[deployment]);
        std::ranges::for_each(own, [&](const Histogram& band) { add_to(all, band); });
        const std::optional<Bounds>& bounds = model.spec(deployment).bounds;
        if (!own.empty() && (!bounds || farthest_corner_km(site, *bounds) > scope_km)) {
            add_to(all, own.back(), most_steps);
            goes_on = goes_on || std::ranges::any_of(own.back(), [](double count) { return count > 0; });
        }
    }
    return goes_on &&
           !meets_limits(SumCurve(std::move(all), powers_of(stations, [](const KnownStation&) { return true; })),
                         victim.limits);
}

std::vector<Finding> find_missing_land(const Session& session, const SharingModel& model,
                                       const std::vector<SharingVictim>& victims) {
    const Scenario& scenario = session.scenario();
    std::vector<Finding> findings;
    std::optional<std::vector<LatLon>> edges;
    for (std::size_t number = 0; number < scenario.deployments.size(); ++number) {
        const Deployment& own = scenario.deployments[number];
        if (!own.spec.is_scattered() || !own.density_rasters.empty()) {
            continue;
        }
        if (scenario.terrain.zones == Zones::sea) {
            findings.push_back(finding("left_out_by_terrain.no_land", in_quotes(own.name)).at(own.where));
            continue;
        }
        std::vector<Site> beyond;
        for (const LatLon place : edges ? *edges : edges.emplace(land_edges(session.loaded()))) {
            if (!own.spec.bounds || own.spec.bounds->moved_near(place.lon_deg).holds(place)) {
                beyond.push_back(make_site(place));
            }
        }
        std::vector<std::string> ids;
        for (const SharingVictim& victim : victims) {
            const auto is_near = [&](const Site& site) {
                return may_be_within(site, session.network().receiver(victim.row).station.site,
                                     model.physics().max_distance_km);
            };
            if (!victim.all().fails() && model.plan().victim_in(victim.row)->couplings[number]->is_in_scope() &&
                std::ranges::any_of(beyond, is_near)) {
                ids.push_back(scenario.receiver_id(victim.row));
            }
        }
        if (!ids.empty()) {
            findings.push_back(finding("left_out_by_terrain", in_quotes(own.name), some(ids, "part.receiver"))
                                   .at(own.where)
                                   .about(ids));
        }
    }
    return findings;
}

} // namespace rikaku
