#pragma once

// The screen bounds the envelope of all cases, which can be far above any one of them. A case's own bounds let it stop
// sooner.

#include "rikaku/kernels/engine/cases.hpp"
#include "rikaku/kernels/pairs/beam_bound.hpp"

namespace rikaku {

/// Works out one candidate's bound in every case. `bounds` gets one for each case.
template <class Own, class Peer>
RIKAKU_HOST_DEVICE void bound_in_each_case(const NetworkView& network, const ScreenStation& anchor, Candidate candidate,
                                           const Own* own_cases, const Peer* peer_cases, int cases, Unranked* bounds) {
    const ScreenStation& peer = network.screen.peers[candidate.peer()];
    const PairGeometry<float> geometry = geometry_of(network.screen, anchor, peer);
    // The terrain lowers every case's bound as it has lowered the envelope's.
    const float path_gain =
        geometry.chord.path_gain *
        (1.001F * candidate.bound_mw() / beam_bound_mw(network.screen, network.channels, anchor, peer, geometry));
    for (int c = 0; c < cases; ++c) {
        const Own& near = own_cases[c];
        const Peer& far = peer_cases[c];
        const float gains =
            gains_bound(network.screen, geometry, gain_base_of(near.pattern), gain_base_of(far.pattern));
        const float coupling = network.channels.coupling_between(near.channel, far.channel);
        const float bound_mw = max(near.factor * far.factor * gains * coupling * path_gain, least_bound_mw);
        bounds[c] = {bound_mw, bound_mw};
    }
}

/// Fills `bounds`, by rank and then by case, for some of an anchor's ranks. Each entry covers the case's own bounds
/// from that rank to the last of `ranks`: their greatest, and their sum as floats add up.
template <class Team>
RIKAKU_HOST_DEVICE void bound_each_case(const Team& team, const NetworkView& network, const CaseTable& cases,
                                        int anchor, const ScreenStation& outline, const Ranking& ranking, Range ranks,
                                        Unranked* bounds) {
    const std::size_t own = cases.start_of(network.anchor_station(anchor), true);
    for_each_index(team, ranks.size(), [&](int k) {
        const Candidate peer = ranking.ranked[ranks.first + k];
        const std::size_t far = cases.start_of(network.peer_station(peer.peer()), false);
        Unranked* const of_peer = bounds + std::size_t(k) * cases.count;
        if (network.anchors_receive()) {
            bound_in_each_case(network, outline, peer, &cases.receivers[own], &cases.transmitters[far], cases.count,
                               of_peer);
        } else {
            bound_in_each_case(network, outline, peer, &cases.transmitters[own], &cases.receivers[far], cases.count,
                               of_peer);
        }
    });
    for_each_index(team, cases.count, [&](int c) {
        Unranked rest;
        for (int k = ranks.size() - 1; k >= 0; --k) {
            Unranked& entry = bounds[std::size_t(k) * cases.count + c];
            rest.merge(entry);
            entry = rest;
        }
    });
}

} // namespace rikaku
