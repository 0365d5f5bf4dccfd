#pragma once

#include "rikaku/kernels/pairs/channels.hpp"
#include "rikaku/kernels/pairs/neighbours.hpp"
#include "rikaku/kernels/pairs/screen.hpp"
#include "rikaku/kernels/pairs/stations.hpp"

namespace rikaku {

/// The stations that get a result: a network's receivers, or a map's probes. Only those of the view's role count.
struct Subjects {
    Span<const Transmitter> transmitters;
    Span<const Receiver> receivers;
    NearCubesView near;
};

struct StationPair {
    const Transmitter& tx;
    const Receiver& rx;
};

/// Everything that the pair engine reads. Stations are in the order of `neighbours`, not of the table.
struct NetworkView {
    Physics physics;
    Role role; ///< The subjects'.
    Span<const Transmitter> transmitters;
    Span<const Receiver> receivers;
    NearCubesView near;
    ChannelTable channels;
    NeighbourView neighbours;
    ScreenView screen;

    RIKAKU_HOST_DEVICE bool subjects_receive() const { return role == Role::receiver; }
    RIKAKU_HOST_DEVICE int subject_count() const { return static_cast<int>(near.of_subject.size); }
    RIKAKU_HOST_DEVICE const Station& subject_station(int subject) const {
        return subjects_receive() ? receivers[subject].station : transmitters[subject].station;
    }
    RIKAKU_HOST_DEVICE const Station& other_station(int other) const {
        return subjects_receive() ? transmitters[other].station : receivers[other].station;
    }
    RIKAKU_HOST_DEVICE StationPair stations(int subject, int other) const {
        return {transmitters[subjects_receive() ? other : subject], receivers[subjects_receive() ? subject : other]};
    }
    RIKAKU_HOST_DEVICE ScreenStation screen_subject(int subject) const {
        return subjects_receive() ? screen_station(receivers[subject], 0) : screen_station(transmitters[subject]);
    }
    /// A transmitter's levels are counted from each victim's own limit.
    RIKAKU_HOST_DEVICE Limits limits_of(int subject) const {
        return subjects_receive() ? receivers[subject].limits : Limits{0, 0};
    }

    RIKAKU_HOST_DEVICE double known_mw(int subject) const {
        return subjects_receive() ? receivers[subject].known_mw : 0;
    }

    template <class Visit>
    RIKAKU_HOST_DEVICE void for_each_candidate_range(int subject, const Visit& visit) const {
        const Station& station = subject_station(subject);
        neighbours.for_each_range(near, subject, station.site, channels.entries[station.channel].neighbours, visit);
    }

    Subjects subjects() const {
        return subjects_receive() ? Subjects{{}, receivers, near} : Subjects{transmitters, {}, near};
    }

    /// A stretch of its own subjects.
    Subjects subjects(Range range) const {
        const auto part = [&]<class T>(Span<T> all) {
            return all.empty() ? all : Span<T>{&all[range.first], static_cast<std::uint32_t>(range.size())};
        };
        const Subjects all = subjects();
        return {part(all.transmitters), part(all.receivers), {near.cubes, part(near.of_subject)}};
    }

    void set_subjects(const Subjects& subjects) {
        near = subjects.near;
        if (subjects_receive()) {
            receivers = subjects.receivers;
        } else {
            transmitters = subjects.transmitters;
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
    visit(physics.patterns.entries);
    visit(physics.patterns.pieces);
}

template <class Visit>
void visit_spans(NetworkView& view, Visit& visit) {
    visit_spans(view.physics, visit);
    const auto each = [&](auto&... spans) { (visit(spans), ...); };
    each(view.transmitters, view.receivers, view.near.cubes, view.near.of_subject);
    each(view.channels.entries, view.channels.irf_db, view.channels.coupling, view.channels.specials);
    each(view.neighbours.cubes, view.neighbours.channel_of_station, view.neighbours.channel_starts);
    each(view.screen.bundles, view.screen.channel, view.screen.gain_base, view.screen.path_gain_base, view.screen.gains,
         view.screen.path_gains);
}

template <class Visit>
void visit_spans(Subjects& subjects, Visit& visit) {
    visit(subjects.transmitters);
    visit(subjects.receivers);
    visit(subjects.near.cubes);
    visit(subjects.near.of_subject);
}

} // namespace rikaku
