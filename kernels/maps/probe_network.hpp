#pragma once

#include "rikaku/kernels/backends/engine.hpp"
#include "rikaku/kernels/maps/map_spec.hpp"
#include "rikaku/kernels/pairs/faced_stations.hpp"
#include "rikaku/kernels/pairs/network.hpp"

namespace rikaku {

/// The stations that a map's probes face, arranged for the pair engine. The network must outlive it.
class ProbeNetwork {
public:
    ProbeNetwork(const NetworkSpec& spec, const Network& network, const MapSpec& map);

    /// It has no subjects.
    NetworkView view() const { return faced_.view(); }

    /// The network's rules, turned to what this kind of map asks.
    SkipRules rules_from(SkipRules rules) const;

    /// The limit that a probe's tally is held against.
    double limit_dbm() const { return role_ == Role::receiver ? receiver_.limits.aggregate_dbm : 0; }

    /// One tally for each place, with the probe on one of its channels.
    std::vector<Tally> run(const SubjectRunner& runner, const std::vector<LatLon>& places,
                           const Emission& channel) const;

private:
    Station probe_at(LatLon place, const Emission& channel) const;

    MapSpec map_;
    Role role_;
    Receiver receiver_; ///< Without its station.
    Vector3<double> boresight_;
    FacedStations faced_;
};

} // namespace rikaku
