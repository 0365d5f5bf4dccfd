#include "rikaku/host/studies/selftest/reference_margins.hpp"

#include "rikaku/host/studies/maps/map_scope.hpp"
#include "rikaku/kernels/pairs/reference.hpp"

#include <tbb/parallel_for.h>

namespace rikaku {
namespace {

/// A receiver is judged by its sum, and a transmitter by its worst victim.
double reference_margin_db(const NetworkView& view, int anchor) {
    const int peers = static_cast<int>(view.anchors_receive() ? view.transmitters.size : view.receivers.size);
    const int own_channel = view.anchor_station(anchor).channel;
    double sum_mw = 0;
    double least_margin_db = infinity;
    for (int peer = 0; peer < peers; ++peer) {
        const int peer_channel = view.peer_station(peer).channel;
        if (!view.channels.in_scope(own_channel, peer_channel)) {
            continue;
        }
        const auto& [tx, rx] = view.stations(anchor, peer);
        if (const ScannedPath<double> path = reference_path(view.physics, tx, rx); is_summed(path.kind)) {
            const PairRule rule = view.channels.rule_between(own_channel, peer_channel);
            const double level_dbm = pair_budget(view.physics, tx, rx, path, rule).interference_dbm;
            const Weights weights = weights_of(rx, path.kind, rule);
            sum_mw += from_db(level_dbm + weights.sum_db);
            least_margin_db = min(least_margin_db, rx.limits.single_dbm - level_dbm - weights.single_db);
        }
    }
    return view.anchors_receive() ? view.receivers[anchor].limits.aggregate_dbm - to_db(sum_mw) : least_margin_db;
}

} // namespace

std::vector<double> reference_margins_db(const NetworkSpec& spec, const Environment& environment) {
    const Network network(spec, environment);
    const NetworkView view = network.view();
    std::vector<double> margins_db(network.row_count());
    tbb::parallel_for(0, view.anchor_count(), [&](int anchor) {
        margins_db[view.receivers[anchor].station.row] = reference_margin_db(view, anchor);
    });
    return margins_db;
}

std::vector<double> reference_margins_db(const NetworkSpec& spec, const Network& network, const MapSpec& map,
                                         const std::vector<LatLon>& places) {
    const StationSource source = network.source(spec, scope_of(spec, network, map));
    const Arrangement stations(source);
    std::vector<double> margins_db(places.size(), -infinity);
    for (const auto& model : source.probes) {
        // Each probe is placed as a table's station is, and not as the back ends place it.
        tbb::parallel_for(std::size_t{0}, places.size(), [&](std::size_t i) {
            auto [tx, rx] = model;
            const Station placed =
                place_station(source.physics.environment, {places[i], map.probe.station.mast_m}, {}, -1);
            tx.station.site = rx.station.site = placed.site;
            tx.station.height_m = rx.station.height_m = placed.height_m;
            NetworkView view = stations.view();
            view.set_anchors({{&tx, 1}, {&rx, 1}, {}});
            margins_db[i] = max(margins_db[i], reference_margin_db(view, 0));
        });
    }
    return margins_db;
}

} // namespace rikaku
