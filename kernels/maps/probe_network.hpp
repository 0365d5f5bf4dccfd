#pragma once

#include "rikaku/kernels/backends/engine.hpp"
#include "rikaku/kernels/maps/map_spec.hpp"
#include "rikaku/kernels/pairs/network.hpp"

namespace rikaku {

/// The stations that a map's probes face, arranged for the pair engine. The network must outlive it.
class ProbeNetwork {
public:
    ProbeNetwork(const NetworkSpec& spec, const Network& network, const MapSpec& map);
    ProbeNetwork(const ProbeNetwork&) = delete;
    ProbeNetwork(ProbeNetwork&&) = delete;
    ProbeNetwork& operator=(const ProbeNetwork&) = delete;
    ProbeNetwork& operator=(ProbeNetwork&&) = delete;
    ~ProbeNetwork() = default;

    /// It has no subjects.
    NetworkView view() const;

    /// The network's rules, turned to what this kind of map asks.
    SkipRules rules_from(SkipRules rules) const;

    /// The limit that a probe's tally is held against.
    double limit_dbm() const { return role_ == Role::receiver ? limits_.aggregate_dbm : 0; }

    /// One tally for each place, with the probe on one of its channels.
    std::vector<Tally> run(const SubjectRunner& runner, const std::vector<LatLon>& places,
                           const Emission& channel) const;

private:
    Station probe_at(LatLon place, const Emission& channel) const;

    MapSpec map_;
    Role role_;
    Limits limits_;
    Vector3<double> boresight_;
    Channels channels_;
    Physics physics_;
    std::vector<Transmitter> transmitters_;
    std::vector<Receiver> receivers_;
    Neighbours neighbours_;
    ScreenTables screen_;
};

} // namespace rikaku
