#include "rikaku/kernels/maps/probe_network.hpp"

#include <tbb/parallel_for.h>

namespace rikaku {
namespace {

Range rows_faced(const NetworkSpec& spec, const MapSpec& map) {
    if (map.kind == MapKind::separation) {
        return {map.station, map.station + 1};
    }
    return {0, map.kind == MapKind::siting ? spec.receiver_count() : static_cast<int>(spec.links.size())};
}

Channels channels_faced(const NetworkSpec& spec, const MapSpec& map, Role role) {
    std::vector<Emission> emissions = map.probe.channels;
    const Range rows = rows_faced(spec, map);
    for (int row = rows.first; row < rows.last; ++row) {
        emissions.push_back(spec.emission_of(row));
    }
    // A separation map is asked for by name, so the scope of the network's pairs does not limit it.
    PairSettings pairs = spec.pairs;
    if (map.kind == MapKind::separation) {
        pairs.max_offset_mhz = infinity;
    }
    return {spec, pairs, std::move(emissions), role};
}

FacedStations stations_faced(const NetworkSpec& spec, const Network& network, const MapSpec& map, Role role) {
    Channels channels = channels_faced(spec, map, role);
    Physics physics = network.physics();
    if (map.kind == MapKind::separation) {
        physics.max_distance_km = map.radius_km;
        physics.tests_sight = true;
    }
    std::vector<Transmitter> transmitters;
    std::vector<Receiver> receivers;
    const Range rows = rows_faced(spec, map);
    for (int row = rows.first; row < rows.last; ++row) {
        const Emission& emission = spec.emission_of(row);
        if (role == Role::receiver) {
            Transmitter& tx = transmitters.emplace_back(network.transmitter(row));
            tx.station.channel = channels.channel_of(emission);
            tx.carrier = channels.carrier_of(emission);
        } else {
            receivers.emplace_back(network.receiver(row)).station.channel = channels.channel_of(emission);
        }
    }
    if (role == Role::receiver) {
        return {physics, std::move(channels), std::move(transmitters)};
    }
    return {physics, std::move(channels), std::move(receivers)};
}

} // namespace

ProbeNetwork::ProbeNetwork(const NetworkSpec& spec, const Network& network, const MapSpec& map)
    : map_(map), role_(map.kind == MapKind::reception ? Role::receiver : Role::transmitter),
      receiver_(make_receiver({}, map.probe.station.feeder_db, spec.systems[map.probe.channels.front().system],
                              map.probe.wanted_dbm, map.probe.fade_margin_db)),
      boresight_(boresight_towards(map.probe.azimuth_deg, map.probe.elevation_deg)),
      faced_(stations_faced(spec, network, map, role_)) {}

SkipRules ProbeNetwork::rules_from(SkipRules rules) const {
    rules.aim = role_ == Role::receiver ? Aim::sum : Aim::strongest;
    rules.exhaustive = rules.exhaustive || map_.kind == MapKind::separation;
    return rules;
}

Station ProbeNetwork::probe_at(LatLon place, const Emission& channel) const {
    StationSpec spec = map_.probe.station;
    spec.place = place;
    Station station = place_station(faced_.physics().environment, spec, channel.polarization, -1);
    station.boresight = boresight_;
    station.channel = faced_.channels().channel_of(channel);
    return station;
}

std::vector<Tally> ProbeNetwork::run(const SubjectRunner& runner, const std::vector<LatLon>& places,
                                     const Emission& channel) const {
    const double feeder_db = map_.probe.station.feeder_db;
    const int carrier = faced_.channels().carrier_of(channel);
    std::vector<Transmitter> transmitters(role_ == Role::transmitter ? places.size() : 0);
    std::vector<Receiver> receivers(role_ == Role::receiver ? places.size() : 0);
    tbb::parallel_for(std::size_t{0}, places.size(), [&](std::size_t i) {
        if (role_ == Role::receiver) {
            receivers[i] = receiver_;
            receivers[i].station = probe_at(places[i], channel);
        } else {
            transmitters[i] = {probe_at(places[i], channel), map_.probe.power_dbm - feeder_db, carrier};
        }
    });
    const NearCubes near = role_ == Role::receiver ? faced_.near(receivers) : faced_.near(transmitters);
    return runner({span_of(transmitters), span_of(receivers), near.view()}).tallies;
}

} // namespace rikaku
