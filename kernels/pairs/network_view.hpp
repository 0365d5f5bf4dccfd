#pragma once

#include "rikaku/kernels/pairs/channels.hpp"
#include "rikaku/kernels/pairs/neighbours.hpp"
#include "rikaku/kernels/pairs/screen.hpp"
#include "rikaku/kernels/pairs/stations.hpp"

namespace rikaku {

/// Everything that the pair engine reads. Stations are in the order of `neighbours`, not of the table.
struct NetworkView {
    Physics physics;
    Span<const Transmitter> transmitters;
    Span<const Receiver> receivers;
    ChannelTable channels;
    NeighbourView neighbours;
    ScreenView screen;

    template <class Visit>
    RIKAKU_HOST_DEVICE void for_each_candidate_range(int receiver, const Visit& visit) const {
        const Station& station = receivers[receiver].station;
        neighbours.for_each_range(receiver, station.site, channels.entries[station.channel].neighbours, visit);
    }
};

/// Calls `visit` with each span of a view, so that it can be replaced by a copy on a device.
template <class Visit>
void visit_spans(Physics& physics, Visit& visit) {
    Environment& environment = physics.environment;
    for (TileView* tiles : {&environment.terrain.ground, &environment.terrain.cover}) {
        visit(tiles->block_of_tile);
        visit(tiles->cells);
    }
    visit(environment.delta_n.values);
    visit(environment.n0.values);
    visit(physics.carriers);
    visit(physics.patterns.entries);
    visit(physics.patterns.pieces);
}

template <class Visit>
void visit_spans(NetworkView& view, Visit& visit) {
    visit_spans(view.physics, visit);
    const auto each = [&](auto&... spans) { (visit(spans), ...); };
    each(view.transmitters, view.receivers);
    each(view.channels.entries, view.channels.irf_db, view.channels.coupling);
    each(view.neighbours.cubes, view.neighbours.near_cubes, view.neighbours.near_cubes_of_receiver,
         view.neighbours.channel_of_transmitter);
    each(view.screen.columns, view.screen.channel, view.screen.gain_base, view.screen.path_gain_base, view.screen.gains,
         view.screen.path_gains);
}

} // namespace rikaku
