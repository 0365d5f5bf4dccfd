#pragma once

// The second bound. It reads both patterns and the least loss from tables, and holds over any terrain.

#include "rikaku/kernels/pairs/screen_view.hpp"

namespace rikaku {
namespace detail {

/// The bin of the smallest angle between a boresight and any ray on the chord's bearing that leaves at
/// `least_slope` or steeper. A horizon can only raise a path.
template <class Real, class End>
RIKAKU_LANEWISE IntOf<Real> least_angle_bin(const End& end, const Vector3<Real>& chord_km, const Real& chord_km2,
                                            const Real& least_slope) {
    using Int = IntOf<Real>;
    const Real level_km2 = max(chord_km2 - square(dot(chord_km, convert<Real>(end.up))), Real(1e-12F));
    const Real ahead = dot(chord_km, convert<Real>(end.level_boresight)) * inverse_sqrt(level_km2);
    const Real rise(end.boresight_rise);
    // cos(angle) = ahead cos(elevation) + rise sin(elevation): greatest at either limit, or between them.
    const Real at_limits = max((ahead + rise * least_slope) * inverse_sqrt(1 + square(least_slope)), rise);
    const Real between2 = square(ahead) + square(rise) + Real(1e-20F);
    const Real cosine =
        select(both(ahead > Real(0), rise > ahead * least_slope), between2 * inverse_sqrt(between2), at_limits);
    const Real versine = max(Real(1 - 2e-6F) - cosine, Real(0)); // Less what rounding could have added.
    return clamp((bits_of(versine) >> bin_shift) - Int(first_angle_bin), Int(0), Int(angle_bins - 1));
}

} // namespace detail

/// The straight line from an anchor to a peer.
template <class Real>
struct Chord {
    Vector3<Real> to_peer;
    Real km2;
    Real path_gain; ///< Over the best terrain that there could be.
};

template <class Real>
RIKAKU_LANEWISE Chord<Real> chord_between(const ScreenView& screen, const ScreenStation& own,
                                          const ScreenEnd<Real>& peer) {
    using Int = IntOf<Real>;
    const Vector3<Real> to_peer = (peer.position_km - convert<Real>(own.position_km)) +
                                  (peer.position_rest_km - convert<Real>(own.position_rest_km));
    const Real km2 = max(dot(to_peer, to_peer), Real(1e-12F));
    const Range bins = screen.distance_bins;
    const Int bin = clamp(bits_of(km2) >> bin_shift, Int(bins.first), Int(bins.last - 1)) - Int(bins.first);
    return {to_peer, km2, gather(screen.path_gains, (peer.carrier + Int(own.carrier)) * Int(bins.size()) + bin)};
}

/// The path's length over that of its chord, less 1.
template <class Real>
RIKAKU_LANEWISE Real bend_of(const Real& chord_km2) {
    return chord_km2 * Real(float(1 / (24 * earth_radius_km * earth_radius_km)));
}

/// What the screen makes of a pair's geometry. It holds whatever the two stations' patterns, powers and systems.
template <class Real>
struct PairGeometry {
    Chord<Real> chord;
    IntOf<Real> own_bin; ///< Of the least angle off the boresight, as is `peer_bin`.
    IntOf<Real> peer_bin;
    Real polarizations; ///< Their product, which is negative if they are opposite.
};

template <class Real>
RIKAKU_LANEWISE PairGeometry<Real> geometry_of(const ScreenView& screen, const ScreenStation& own,
                                               const ScreenEnd<Real>& peer) {
    // A reference, since GCC 12 keeps a const struct in memory.
    const Chord<Real>& chord = chord_between(screen, own, peer);
    const Real per_chord = inverse_sqrt(chord.km2);
    const Real bend = bend_of(chord.km2);
    const Real climb = (peer.height_m - Real(own.height_m)) * per_chord * (1 - bend) * Real(1e-3F);
    const Real dip = chord.km2 * per_chord * (1 + bend) * Real(0.5F / screen.paths.least_radius_km);
    return {chord, detail::least_angle_bin(own, chord.to_peer, chord.km2, climb - dip),
            detail::least_angle_bin(peer, chord.to_peer * Real(-1), chord.km2, Real(0) - climb - dip),
            peer.polarization * Real(own.polarization)};
}

/// The greatest product of the two gains. The bases are those of the two patterns.
template <class Real>
RIKAKU_LANEWISE Real gains_bound(const ScreenView& screen, const PairGeometry<Real>& geometry, int own_base,
                                 const IntOf<Real>& peer_base) {
    using Int = IntOf<Real>;
    const Int own = gather(screen.gains, Int(own_base) + geometry.own_bin);
    const Int peer = gather(screen.gains, peer_base + geometry.peer_bin);
    const Real other_co = float_of(peer & Int(~0xFFFF));
    const Real own_co = float_of(own & Int(~0xFFFF));
    const Real crossed = max(other_co * float_of(own << 16), own_co * float_of(peer << 16));
    return select(geometry.polarizations < Real(0), crossed, other_co * own_co);
}

/// The peer must have a rough bound above 0.
template <class Real>
RIKAKU_LANEWISE Real beam_bound_mw(const ScreenView& screen, const ChannelTable& channels, const ScreenStation& own,
                                   const ScreenEnd<Real>& peer, const PairGeometry<Real>& geometry) {
    const Chord<Real>& chord = geometry.chord;
    const Real gains = gains_bound(screen, geometry, own.gain_base, peer.gain_base);
    const Real coupling = gather(channels.coupling, peer.channel + IntOf<Real>(channels.entries[own.channel].base));
    const Real bound = peer.power_ratio * Real(own.power_ratio) * gains * coupling * chord.path_gain;
    const Vector3<Real> off_route = chord.to_peer - convert<Real>(own.to_wanted_km) + peer.to_wanted_km;
    const auto undecided = either(either(min(chord.km2, dot(off_route, off_route)) < Real(screen.chords.site_km2),
                                         chord.km2 > Real(screen.chords.surely_near_km2)),
                                  coupling > Real(ChannelTable::by_distance / 2));
    return select(undecided, Real(unbounded_mw), max(bound, Real(least_bound_mw)));
}

} // namespace rikaku
