#pragma once

// The first bound, which every pair gets. It takes each gain as a constant over the squared sine of its angle, and the
// loss as that of free space. So it needs one division and no root.

#include "rikaku/kernels/pairs/screen_view.hpp"

#include <type_traits>

namespace rikaku {

/// Nearer pairs get no rough bound, because their float positions give too poor a direction.
inline constexpr float least_rough_km2 = 4;

RIKAKU_HOST_DEVICE inline RoughEnd<float> rough_end(const ScreenView& screen, const ScreenStation& end,
                                                    bool transmits) {
    const float spreading = transmits ? screen.spreading[end.carrier] : 1;
    const RoughPattern pattern = screen.patterns[end.gain_base / angle_bins];
    return {end.position_km, end.level_boresight, 1 - square(end.boresight_rise) - pattern.cone,
            end.power_ratio * pattern.side_lobes * spreading, dot(end.to_wanted_km, end.to_wanted_km)};
}

RIKAKU_HOST_DEVICE inline float rough_coupling(float coupling) {
    return coupling > ChannelTable::by_distance / 2 ? unbounded_mw : coupling;
}

/// One value for each lane of `Real`, from neighbouring addresses.
template <class T>
RIKAKU_LANEWISE T load(std::type_identity<float> /*lanes*/, const T* address) {
    return *address;
}

namespace detail {

template <class Real>
RIKAKU_LANEWISE Real load_field(const float* first, int field) {
    return load(std::type_identity<Real>{}, first + std::ptrdiff_t{field} * bundle_size);
}

template <class Real>
RIKAKU_LANEWISE Vector3<Real> load_vector(const float* first, int field) {
    return {load_field<Real>(first, field), load_field<Real>(first, field + 1), load_field<Real>(first, field + 2)};
}

/// The divisor of `RoughPattern`, times `level_km2`. It holds for any elevation of the path.
template <class Real>
RIKAKU_LANEWISE Real off_axis_km2(const Real& levelness, const Real& ahead_km, const Real& level_km2) {
    return max(levelness * level_km2 - square(max(ahead_km, Real(0))), Real(RoughPattern::least_off_axis) * level_km2);
}

} // namespace detail

/// The bound for the peer at index `at`, and with vectors for those that follow it. It is 0 for a pair out of scope.
/// `coupling` must be at least the `rough_coupling` of the two channels.
template <class Real>
RIKAKU_LANEWISE Real rough_bound_mw(const ScreenView& screen, const RoughEnd<float>& own, int at,
                                    const Real& coupling) {
    constexpr float per_diameter_km2 = 1 / (4 * 6335.0F * 6335.0F); // Where the Earth curves most.
    const float* const peer = &screen.bundles[place_in_bundles(at, 0)];
    const Vector3<Real> to_peer = detail::load_vector<Real>(peer, 0) - convert<Real>(own.position_km);
    const Real chord2 = dot(to_peer, to_peer);
    const Real level2 = chord2 * (1 - chord2 * Real(per_diameter_km2));
    const Real off_axes =
        detail::off_axis_km2(Real(own.levelness), dot(to_peer, convert<Real>(own.level_boresight)), level2) *
        detail::off_axis_km2(detail::load_field<Real>(peer, 6), -dot(to_peer, detail::load_vector<Real>(peer, 3)),
                             level2);
    const Real bound =
        max(level2 / off_axes * (detail::load_field<Real>(peer, 7) * Real(own.factor)), Real(1e-37F)) * coupling;

    // An interferer on the victim's own route is about as far away as the wanted transmitter.
    const Real off_route = chord2 - (detail::load_field<Real>(peer, 8) + Real(own.wanted_km2));
    const ChordLimits& chords = screen.rough_chords;
    const auto undecided =
        either(either(chord2<Real(max(least_rough_km2, chords.site_km2)), chord2> Real(chords.surely_near_km2)),
               square(off_route) < Real(9 * chords.site_km2) * chord2);
    return select(both(coupling > Real(0), chord2 < Real(chords.surely_far_km2)),
                  select(undecided, Real(unbounded_mw), max(bound, Real(least_bound_mw))), Real(0));
}

} // namespace rikaku
