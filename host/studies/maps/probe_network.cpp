#include "rikaku/host/studies/maps/probe_network.hpp"

#include <tbb/parallel_for.h>

namespace rikaku {
namespace {

PeerStations stations_faced(const NetworkSpec& spec, const Network& network, const MapSpec& map, const Scope& scope) {
    std::vector<Emission> emissions = map.probe.channels;
    for (int row = scope.rows.first; row < scope.rows.last; ++row) {
        emissions.push_back(spec.emission_of(row));
    }
    Channels channels(spec, scope.pairs, std::move(emissions), scope.anchors);
    std::vector<Transmitter> transmitters;
    std::vector<Receiver> receivers;
    for (int row = scope.rows.first; row < scope.rows.last; ++row) {
        const Emission& emission = spec.emission_of(row);
        if (scope.anchors == Role::receiver) {
            Transmitter& tx = transmitters.emplace_back(network.transmitter(row));
            tx.station.channel = channels.channel_of(emission);
            tx.carrier = channels.carrier_of(emission);
        } else {
            receivers.emplace_back(network.receiver(row)).station.channel = channels.channel_of(emission);
        }
    }
    if (scope.anchors == Role::receiver) {
        return {scope.physics, std::move(channels), std::move(transmitters)};
    }
    return {scope.physics, std::move(channels), std::move(receivers)};
}

Receiver probe_receiver(const NetworkSpec& spec, const ProbeSpec& probe) {
    return make_receiver({}, probe.station.feeder_db, spec.systems[probe.channels.front().system], probe.wanted_dbm,
                         probe.fade_margin_db);
}

} // namespace

Scope scope_of(const NetworkSpec& spec, const Network& network, const MapSpec& map) {
    Scope scope{Role::transmitter, {0, spec.receiver_count()}, network.physics(), spec.pairs};
    if (map.kind == MapKind::reception) {
        scope.anchors = Role::receiver;
        scope.rows.last = static_cast<int>(spec.links.size());
    } else if (map.kind == MapKind::separation) {
        // A separation map is asked for by name, so the scope of the network's pairs does not limit it.
        scope.rows = {map.station, map.station + 1};
        scope.pairs.max_offset_mhz = infinity;
        scope.physics.max_distance_km = map.radius_km;
        scope.physics.tests_sight = true;
    }
    if (map.shares_profiles) {
        const Station& station = network.receiver(map.station).station;
        const Environment& environment = scope.physics.environment;
        const RayFan::Centre centre{station.site, station.height_m,
                                    effective_radius_km(environment.delta_n.at(station.site.place))};
        scope.fan = std::make_shared<RayFan>(environment.terrain, centre, map.radius_km, scope.physics.step_m);
        scope.physics.fan = scope.fan->view();
    }
    return scope;
}

SkipRules rules_for(const MapSpec& map, SkipRules rules) {
    rules.aim = map.kind == MapKind::reception ? Aim::sum : Aim::strongest;
    rules.exhaustive = rules.exhaustive || map.kind == MapKind::separation;
    if (map.max_eirp_dbm) {
        rules.margin_cap_db = max(rules.margin_cap_db, *map.max_eirp_dbm - map.probe_eirp_dbm);
    }
    return rules;
}

Probes::Probes(const NetworkSpec& spec, const MapSpec& map, const PeerStations& faced,
               const std::vector<LatLon>& places, const Emission& channel) {
    const ProbeSpec& probe = map.probe;
    const bool receives = map.kind == MapKind::reception;
    transmitters.resize(receives ? 0 : places.size(),
                        {{}, probe.power_dbm - probe.station.feeder_db, faced.channels().carrier_of(channel)});
    receivers.resize(receives ? places.size() : 0, probe_receiver(spec, probe));
    const Vector3<double> boresight = boresight_towards(probe.azimuth_deg, probe.elevation_deg);
    const int channel_number = faced.channels().channel_of(channel);
    tbb::parallel_for(std::size_t{0}, places.size(), [&](std::size_t i) {
        StationSpec mount = probe.station;
        mount.place = places[i];
        Station& station = receives ? receivers[i].station : transmitters[i].station;
        station = place_station(faced.physics().environment, mount, channel.polarization, -1);
        station.boresight = boresight;
        station.channel = channel_number;
    });
    near = receives ? faced.near(receivers) : faced.near(transmitters);
}

ProbeNetwork::ProbeNetwork(const NetworkSpec& spec, const Network& network, const MapSpec& map)
    : spec_(&spec), map_(&map), scope_(scope_of(spec, network, map)),
      faced_(stations_faced(spec, network, map, scope_)) {}

double ProbeNetwork::limit_dbm() const {
    return map_->kind == MapKind::reception ? probe_receiver(*spec_, map_->probe).limits.aggregate_dbm : 0;
}

std::vector<InterferenceSum> ProbeNetwork::run(const AnchorRunner& runner, const std::vector<LatLon>& places,
                                               const Emission& channel) const {
    return runner(Probes(*spec_, *map_, faced_, places, channel).anchors()).sums;
}

} // namespace rikaku
