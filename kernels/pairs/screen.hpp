#pragma once

// An upper bound on a pair's interference that holds over any terrain. docs/skipping.md has the proof.
// It is in mW where the anchors are receivers, and a multiple of the victim's single-entry limit where they transmit.

#include "rikaku/kernels/pairs/channels.hpp"
#include "rikaku/kernels/pairs/stations.hpp"

#include <cstdint>
#include <type_traits>

namespace rikaku {

/// The bound of a pair that only the exact calculation can judge: one at the edge of the scope, at the
/// same site, on the same route or judged by distance. Such pairs are always evaluated.
inline constexpr float unbounded_mw = std::numeric_limits<float>::infinity();
/// A pair in scope has at least this bound, and one out of scope has 0.
inline constexpr float least_bound_mw = 1e-30F;

/// The screen's tables are indexed by a float's exponent and leading digits, which spaces them
/// logarithmically at the cost of a shift.
inline constexpr int bin_shift = 18;
inline constexpr int first_angle_bin = (127 - 20) << (23 - bin_shift); ///< 1 - cos(angle) = 2^-20.
inline constexpr int angle_bins = (21 << (23 - bin_shift)) + 1;        ///< Up to 1 - cos(angle) = 2.

RIKAKU_HOST_DEVICE inline int gain_base_of(int pattern) { return angle_bins * pattern; }

/// A station as the screen sees it.
template <class Real>
struct ScreenEnd {
    Vector3<Real> position_km;
    Vector3<Real> position_rest_km; ///< What rounding the position to float left out.
    Vector3<Real> up;
    Vector3<Real> level_boresight; ///< The boresight's horizontal part, in Earth-centred axes.
    Real boresight_rise;
    Real height_m;
    Real power_ratio; ///< Its factor in the bound: power, feeder and limit.
    Real polarization;
    Vector3<Real> to_wanted_km; ///< From a receiver to its own transmitter.
};

inline constexpr int screen_end_fields = sizeof(ScreenEnd<float>) / sizeof(float);

/// A station, with where its entries in the screen's tables start.
struct ScreenStation {
    ScreenEnd<float> end;
    int channel;
    int gain_base;
    int carrier; ///< 0 for a receiver.
};

/// An absent station is put `absent_km` out in space, where it is beyond the scope of every other.
RIKAKU_HOST_DEVICE inline ScreenStation screen_station(const Station& station, double power_db,
                                                       const Vector3<double>& to_wanted_km, int carrier,
                                                       float absent_km) {
    const Site& site = station.site;
    const Vector3<float> position = convert<float>(site.position_km);
    return {{station.is_absent ? Vector3<float>{absent_km, 0, 0} : position,
             convert<float>(site.position_km - convert<double>(position)), convert<float>(site.up()),
             convert<float>(site.east() * station.boresight.x + site.north() * station.boresight.y),
             float(station.boresight.z), float(station.height_m), float(from_db(power_db)),
             float(int(station.polarization)), convert<float>(to_wanted_km)},
            station.channel,
            gain_base_of(station.pattern),
            carrier};
}

RIKAKU_HOST_DEVICE inline ScreenStation screen_station(const Transmitter& tx) {
    return screen_station(tx.station, tx.power_dbm, {0, 0, 0}, tx.carrier, 1e5F);
}

/// Levels at the receiver are counted from `reference_dbm`.
RIKAKU_HOST_DEVICE inline ScreenStation screen_station(const Receiver& rx, double reference_dbm) {
    return screen_station(rx.station, rx.fade_db + rx.nominal_drop_db - rx.feeder_db - reference_dbm,
                          rx.wanted_position_km - rx.station.site.position_km, 0, -1e5F);
}

/// The screen's stations stand in bundles of so many, with a row of that length for each field. A bundle is then read
/// from one stretch of memory, in whole cache lines, and neighbouring lanes read neighbouring words.
inline constexpr int bundle_size = 16;

RIKAKU_HOST_DEVICE inline std::int64_t place_in_bundles(int station, int field) {
    return std::int64_t{station & -bundle_size} * screen_end_fields +
           (field * bundle_size + (station & (bundle_size - 1)));
}

struct ScreenView {
    /// The peers' `ScreenEnd`s. This and the next three are padded to whole bundles.
    Span<const float> bundles;
    Span<const int> channel;
    Span<const int> gain_base;
    Span<const int> path_gain_base;
    bool peers_receive = false;

    /// For each pattern, the greatest gains at or beyond each angle, as two floats rounded up to 16 bits: the co-polar
    /// one in the high half.
    Span<const int> gains;
    /// For each carrier, the least loss at or beyond each squared distance, as a power ratio. With criteria,
    /// it is the least over them of the loss plus the allowance.
    Span<const float> path_gains;
    /// A bound times this still holds for one criterion alone. It is at most 1.
    Span<const float> criterion_shares;
    Range distance_bins;

    // Squared chords.
    float site_km2 = 0;        ///< Nearer stations may share a site.
    float surely_near_km2 = 0; ///< Nearer ones are in scope.
    float surely_far_km2 = 0;  ///< Farther ones are not.
    float least_radius_km = 0;
};

/// One value for each lane of `Real`, from neighbouring addresses.
template <class T>
RIKAKU_LANEWISE T load(std::type_identity<float> /*lanes*/, const T* address) {
    return *address;
}

namespace detail {

template <class Real>
RIKAKU_LANEWISE Real load_field(const ScreenView& screen, int field, int station) {
    const float* const first = &screen.bundles[place_in_bundles(station, 0)];
    return load(std::type_identity<Real>{}, first + std::ptrdiff_t{field} * bundle_size);
}

template <class Real>
RIKAKU_LANEWISE Vector3<Real> load_vector(const ScreenView& screen, int field, int station) {
    return {load_field<Real>(screen, field, station), load_field<Real>(screen, field + 1, station),
            load_field<Real>(screen, field + 2, station)};
}

template <class Real>
RIKAKU_LANEWISE ScreenEnd<Real> load_end(const ScreenView& screen, int at) {
    return {load_vector<Real>(screen, 0, at),
            load_vector<Real>(screen, 3, at),
            load_vector<Real>(screen, 6, at),
            load_vector<Real>(screen, 9, at),
            load_field<Real>(screen, 12, at),
            load_field<Real>(screen, 13, at),
            load_field<Real>(screen, 14, at),
            load_field<Real>(screen, 15, at),
            screen.peers_receive ? load_vector<Real>(screen, 16, at) : Vector3<Real>{0, 0, 0}};
}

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

/// What the screen makes of a pair's geometry. It holds whatever the two stations' patterns, powers and systems.
template <class Real>
struct PairGeometry {
    ScreenEnd<Real> peer;
    Vector3<Real> to_peer;
    Real chord2;
    IntOf<Real> own_bin; ///< Of the least angle off the boresight, as is `peer_bin`.
    IntOf<Real> peer_bin;
    Real path_gain;
};

template <class Real>
RIKAKU_LANEWISE PairGeometry<Real> geometry_of(const ScreenView& screen, const ScreenStation& anchor, int at) {
    using Int = IntOf<Real>;
    PairGeometry<Real> geometry{detail::load_end<Real>(screen, at)};
    const ScreenEnd<Real>& peer = geometry.peer;
    const ScreenEnd<float>& own = anchor.end;

    const Vector3<Real>& to_peer = geometry.to_peer = (peer.position_km - convert<Real>(own.position_km)) +
                                                      (peer.position_rest_km - convert<Real>(own.position_rest_km));
    const Real& chord2 = geometry.chord2 = max(dot(to_peer, to_peer), Real(1e-12F));
    const Real per_chord = inverse_sqrt(chord2);
    const Real bend = chord2 * Real(float(1 / (24 * earth_radius_km * earth_radius_km)));
    const Real climb = (peer.height_m - Real(own.height_m)) * per_chord * (1 - bend) * Real(1e-3F);
    const Real dip = chord2 * per_chord * (1 + bend) * Real(0.5F / screen.least_radius_km);
    const Int distance_bin =
        clamp(bits_of(chord2) >> bin_shift, Int(screen.distance_bins.first), Int(screen.distance_bins.last - 1));
    geometry.own_bin = detail::least_angle_bin(own, to_peer, chord2, climb - dip);
    geometry.peer_bin = detail::least_angle_bin(peer, to_peer * Real(-1), chord2, Real(0) - climb - dip);
    geometry.path_gain =
        gather(screen.path_gains, load(std::type_identity<Real>{}, &screen.path_gain_base[at]) + distance_bin +
                                      Int(anchor.carrier * screen.distance_bins.size()));
    return geometry;
}

/// The greatest product of the two gains. The bases are those of the two patterns.
template <class Real>
RIKAKU_LANEWISE Real gains_bound(const ScreenView& screen, const ScreenStation& anchor,
                                 const PairGeometry<Real>& geometry, int own_base, const IntOf<Real>& peer_base) {
    using Int = IntOf<Real>;
    const Int own = gather(screen.gains, Int(own_base) + geometry.own_bin);
    const Int peer = gather(screen.gains, peer_base + geometry.peer_bin);
    const Real other_co = float_of(peer & Int(~0xFFFF));
    const Real own_co = float_of(own & Int(~0xFFFF));
    const Real crossed = max(other_co * float_of(own << 16), own_co * float_of(peer << 16));
    return select(geometry.peer.polarization * Real(anchor.end.polarization) < Real(0), crossed, other_co * own_co);
}

/// The bound for the peer at index `at`, and with vectors for those that follow it.
template <class Real>
RIKAKU_LANEWISE Real interference_bound_mw(const ScreenView& screen, const ChannelTable& channels,
                                           const ScreenStation& anchor, int at) {
    using Int = IntOf<Real>;
    constexpr std::type_identity<Real> lanes;
    // A reference, since GCC 12 keeps a const struct in memory.
    const PairGeometry<Real>& geometry = geometry_of<Real>(screen, anchor, at);
    const ScreenEnd<Real>& peer = geometry.peer;
    const ScreenEnd<float>& own = anchor.end;
    const Real& chord2 = geometry.chord2;
    const Real gains = gains_bound(screen, anchor, geometry, anchor.gain_base, load(lanes, &screen.gain_base[at]));

    const ChannelTable::Entry& own_channel = channels.entries[anchor.channel];
    const Range& near = own_channel.neighbours;
    const Int channel = clamp(load(lanes, &screen.channel[at]), Int(near.first), Int(near.last - 1));
    const Real coupling = gather(channels.coupling, channel + Int(own_channel.base));
    const Real bound =
        max(peer.power_ratio * Real(own.power_ratio) * gains * coupling * geometry.path_gain, Real(least_bound_mw));

    const Vector3<Real> off_route = geometry.to_peer - convert<Real>(own.to_wanted_km) + peer.to_wanted_km;
    const auto undecided = either(
        either(min(chord2, dot(off_route, off_route)) < Real(screen.site_km2), chord2 > Real(screen.surely_near_km2)),
        coupling > Real(ChannelTable::by_distance / 2));
    return select(both(coupling > Real(0), chord2 < Real(screen.surely_far_km2)),
                  select(undecided, Real(unbounded_mw), bound), Real(0));
}

} // namespace rikaku
