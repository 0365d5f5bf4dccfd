#pragma once

#include "rikaku/kernels/backends/engine.hpp"
#include "rikaku/kernels/pairs/map_spec.hpp"
#include "rikaku/kernels/pairs/network.hpp"
#include "rikaku/kernels/pairs/peer_stations.hpp"

namespace rikaku {

Scope scope_of(const NetworkSpec& spec, const Network& network, const MapSpec& map);

/// The network's rules, turned to what this kind of map asks.
SkipRules rules_for(const MapSpec& map, SkipRules rules);

/// A map's probes on one channel. Only those of the scope's role are made.
struct Probes {
    Probes(const NetworkSpec& spec, const MapSpec& map, const PeerStations& faced, const std::vector<LatLon>& places,
           const Emission& channel);

    std::vector<Transmitter> transmitters;
    std::vector<Receiver> receivers;
    NearCubes near;

    Anchors anchors() const { return {span_of(transmitters), span_of(receivers), near.view()}; }
};

/// The stations that a map's probes face, arranged for the pair engine. Its arguments must outlive it.
class ProbeNetwork {
public:
    ProbeNetwork(const NetworkSpec& spec, const Network& network, const MapSpec& map);

    /// It has no anchors.
    NetworkView view() const { return faced_.view(); }

    const PeerStations& stations() const { return faced_; }

    /// The limit that a probe's interference sum is held against.
    double limit_dbm() const;

    /// One interference sum for each place, with the probe on one of its channels.
    std::vector<InterferenceSum> run(const AnchorRunner& runner, const std::vector<LatLon>& places,
                                     const Emission& channel) const;

private:
    const NetworkSpec* spec_;
    const MapSpec* map_;
    Scope scope_;
    PeerStations faced_;
};

} // namespace rikaku
