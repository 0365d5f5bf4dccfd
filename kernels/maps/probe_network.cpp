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

} // namespace

ProbeNetwork::ProbeNetwork(const NetworkSpec& spec, const Network& network, const MapSpec& map)
    : map_(map), role_(map.kind == MapKind::reception ? Role::receiver : Role::transmitter),
      limits_(interference_limits(spec.systems[map.probe.channels.front().system], map.probe.wanted_dbm)),
      boresight_(boresight_towards(map.probe.azimuth_deg, map.probe.elevation_deg)),
      channels_(channels_faced(spec, map, role_)), physics_(network.physics()) {
    physics_.carriers = channels_.carriers();
    if (map.kind == MapKind::separation) {
        physics_.max_distance_km = map.radius_km;
        physics_.tests_sight = true;
    }
    const Range rows = rows_faced(spec, map);
    for (int row = rows.first; row < rows.last; ++row) {
        const Emission& emission = spec.emission_of(row);
        if (role_ == Role::receiver) {
            Transmitter& tx = transmitters_.emplace_back(network.transmitter(row));
            tx.station.channel = channels_.channel_of(emission);
            tx.carrier = channels_.carrier_of(emission);
        } else {
            receivers_.emplace_back(network.receiver(row)).station.channel = channels_.channel_of(emission);
        }
    }
    const auto index = [&](auto& others) {
        neighbours_ = Neighbours(others, physics_.max_distance_km);
        screen_ = ScreenTables(physics_, others);
    };
    role_ == Role::receiver ? index(transmitters_) : index(receivers_);
}

NetworkView ProbeNetwork::view() const {
    return {physics_,           role_,         span_of(transmitters_), span_of(receivers_), {}, channels_.table(),
            neighbours_.view(), screen_.view()};
}

SkipRules ProbeNetwork::rules_from(SkipRules rules) const {
    rules.aim = role_ == Role::receiver ? Aim::sum : Aim::strongest;
    rules.exhaustive = rules.exhaustive || map_.kind == MapKind::separation;
    return rules;
}

Station ProbeNetwork::probe_at(LatLon place, const Emission& channel) const {
    StationSpec spec = map_.probe.station;
    spec.place = place;
    Station station = place_station(physics_.environment, spec, channel.polarization, -1);
    station.boresight = boresight_;
    station.channel = channels_.channel_of(channel);
    return station;
}

std::vector<Tally> ProbeNetwork::run(const SubjectRunner& runner, const std::vector<LatLon>& places,
                                     const Emission& channel) const {
    const double feeder_db = map_.probe.station.feeder_db;
    const int carrier = channels_.carrier_of(channel);
    std::vector<Transmitter> transmitters(role_ == Role::transmitter ? places.size() : 0);
    std::vector<Receiver> receivers(role_ == Role::receiver ? places.size() : 0);
    tbb::parallel_for(std::size_t{0}, places.size(), [&](std::size_t i) {
        if (role_ == Role::receiver) {
            receivers[i] = {probe_at(places[i], channel), feeder_db, limits_};
        } else {
            transmitters[i] = {probe_at(places[i], channel), map_.probe.power_dbm - feeder_db, carrier};
        }
    });
    const NearCubes near = role_ == Role::receiver ? neighbours_.near(receivers) : neighbours_.near(transmitters);
    return runner({span_of(transmitters), span_of(receivers), near.view()}).tallies;
}

} // namespace rikaku
