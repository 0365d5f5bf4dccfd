#pragma once

#include "rikaku/kernels/pairs/channels.hpp"
#include "rikaku/kernels/pairs/neighbours.hpp"
#include "rikaku/kernels/pairs/rough_bound.hpp"
#include "rikaku/kernels/pairs/screen_view.hpp"
#include "rikaku/kernels/pairs/stations.hpp"

namespace rikaku {

/// Where a map's probe stands: at the latitude of one of the map's lines, and at the longitude of another.
struct ProbeCell {
    int parallel;
    int meridian;
    double ground_m;
};

/// A back end makes the probes from these, so that a device is sent 16 bytes for each.
struct ProbePlaces {
    Span<const Site> lines;
    Span<const ProbeCell> cells;

    RIKAKU_HOST_DEVICE Site site_of(int cell) const {
        return site_between(lines[cells[cell].parallel], lines[cells[cell].meridian]);
    }
    /// `T` is a transmitter or a receiver.
    template <class T>
    RIKAKU_HOST_DEVICE void make(const T& model, int cell, T& probe) const {
        probe = model;
        probe.station.site = site_of(cell);
        probe.station.height_m = cells[cell].ground_m + model.station.mast_m;
    }
};

/// The stations that get a result. Only those of the view's role count.
struct Anchors {
    Span<const Transmitter> transmitters;
    Span<const Receiver> receivers;
    NearCubesView near;
    ProbePlaces places{}; ///< If it has cells, the only station is the model of a probe in each.

    int count() const { return static_cast<int>(near.of_anchor.size); }
    bool are_probes() const { return !places.cells.empty(); }

    Anchors part(Range range) const {
        const auto of = [&]<class T>(Span<T> all) { return all.empty() ? all : all.part(range.first, range.size()); };
        return {are_probes() ? transmitters : of(transmitters),
                are_probes() ? receivers : of(receivers),
                {near.cubes, of(near.of_anchor)},
                {places.lines, of(places.cells)}};
    }
};

struct StationPair {
    const Transmitter& tx;
    const Receiver& rx;
};

/// All that the screen needs of an anchor. It holds no double, so the screen has none to convert.
struct AnchorOutline {
    ScreenStation station;
    RoughEnd<float> rough;
    Vector3<int> position_m;
};

/// Everything that the pair engine reads. Stations are in the order of `neighbours`, not of the table.
struct NetworkView {
    Physics physics;
    Role role; ///< The anchors'.
    Span<const Transmitter> transmitters;
    Span<const Receiver> receivers;
    NearCubesView near;
    ChannelTable channels;
    NeighbourView neighbours;
    ScreenView screen;

    RIKAKU_HOST_DEVICE bool anchors_receive() const { return role == Role::receiver; }
    RIKAKU_HOST_DEVICE int anchor_count() const { return static_cast<int>(near.of_anchor.size); }
    RIKAKU_HOST_DEVICE const Station& anchor_station(int anchor) const {
        return anchors_receive() ? receivers[anchor].station : transmitters[anchor].station;
    }
    RIKAKU_HOST_DEVICE const Station& peer_station(int peer) const {
        return anchors_receive() ? transmitters[peer].station : receivers[peer].station;
    }
    RIKAKU_HOST_DEVICE StationPair stations(int anchor, int peer) const {
        return {transmitters[anchors_receive() ? peer : anchor], receivers[anchors_receive() ? anchor : peer]};
    }
    RIKAKU_HOST_DEVICE AnchorOutline outline_of(int anchor) const {
        const ScreenStation station = anchors_receive() ? screen_station(physics, receivers[anchor], 0)
                                                        : screen_station(physics, transmitters[anchor]);
        return {station, rough_end(screen, station, !anchors_receive()),
                whole_metres(anchor_station(anchor).site.position_km)};
    }
    /// A transmitter's levels are counted from each victim's own limit.
    RIKAKU_HOST_DEVICE Limits limits_of(int anchor) const {
        return anchors_receive() ? receivers[anchor].limits : Limits{0, 0};
    }

    /// Calls `visit` with ranges of peers. They hold all of the anchor's peers in scope, and some more.
    template <class Visit>
    RIKAKU_HOST_DEVICE void for_each_candidate_range(int anchor, const AnchorOutline& outline,
                                                     const Visit& visit) const {
        neighbours.for_each_range(near, anchor, outline.position_m,
                                  channels.entries[outline.station.channel].neighbours, visit);
    }

    /// The number of peers in those ranges.
    RIKAKU_HOST_DEVICE int count_to_screen(int anchor, const AnchorOutline& outline) const {
        int count = 0;
        for_each_candidate_range(anchor, outline, [&](Range range) { count += range.size(); });
        return count;
    }

    Anchors anchors() const {
        return anchors_receive() ? Anchors{{}, receivers, near} : Anchors{transmitters, {}, near};
    }

    /// Probes must have been made.
    void set_anchors(const Anchors& anchors) {
        near = anchors.near;
        if (anchors_receive()) {
            receivers = anchors.receivers;
        } else {
            transmitters = anchors.transmitters;
        }
    }
};

/// Calls `visit` with each span of a view, so that it can be replaced by a copy on a device. The terrain has a
/// way of its own there.
template <class Visit>
void visit_spans(Physics& physics, Visit& visit) {
    Environment& environment = physics.environment;
    visit(environment.delta_n.values);
    visit(environment.n0.values);
    visit(physics.carriers);
    visit(physics.criteria);
    visit(physics.patterns.entries);
    visit(physics.patterns.pieces);
    visit(physics.fan.stretches);
    visit(physics.fan.peak_places);
    visit(physics.fan.peaks_m);
}

template <class Visit>
void visit_spans(NetworkView& view, Visit& visit) {
    visit_spans(view.physics, visit);
    const auto each = [&](auto&... spans) { (visit(spans), ...); };
    each(view.transmitters, view.receivers, view.near.cubes, view.near.of_anchor);
    each(view.channels.entries, view.channels.irf_db, view.channels.coupling, view.channels.specials);
    each(view.neighbours.cubes, view.neighbours.channel_of_station, view.neighbours.channel_starts);
    ScreenView& screen = view.screen;
    each(screen.bundles, screen.channel, screen.patterns, screen.spreading, screen.peers, screen.gains,
         screen.path_gains);
    Models::for_each(
        [&]<class M>(std::type_identity<M>) { each(screen.limits.of<M>().times, screen.limits.of<M>().carriers); });
}

template <class Visit>
void visit_spans(Anchors& anchors, Visit& visit) {
    visit(anchors.transmitters);
    visit(anchors.receivers);
    visit(anchors.near.cubes);
    visit(anchors.near.of_anchor);
    visit(anchors.places.lines);
    visit(anchors.places.cells);
}

} // namespace rikaku
