#pragma once

// The third bound. It reads a few places of the terrain's floor along the path. A horizon is a maximum over the whole
// profile, so it is at least as steep as any of those places.

#include "rikaku/kernels/pairs/beam_bound.hpp"
#include "rikaku/kernels/profile/folds.hpp"

namespace rikaku {
namespace detail {

inline constexpr int floor_samples = 24;

/// The samples lie closer together near the ends, where a hill stands steepest.
RIKAKU_HOST_DEVICE constexpr float share_of_floor_sample(int number) {
    const float even = (float(number) + 0.5F) / floor_samples;
    return 0.25F * even + 0.75F * even * even * (3 - 2 * even);
}

/// A path on the floor's grid, as a parabola: start + share * (span + (1 - share) * bow).
template <class Real>
struct FloorTrack {
    Real columns;
    Real rows;
    Real column_bow;
    Real row_bow;
    Real error_km; ///< The geodesic is nowhere farther from it.
};

template <class Real>
RIKAKU_LANEWISE FloorTrack<Real> floor_track(const ScreenView& screen, const ScreenStation& own,
                                             const ScreenEnd<Real>& peer, const Real& distance_km) {
    const Real columns = peer.floor_column - Real(own.floor_column);
    const Real rows = peer.floor_row - Real(own.floor_row);
    const Real sine = (peer.up.z + Real(own.up.z)) * Real(0.5F);
    const Real cosine2 = max(1 - square(sine), Real(1e-6F));
    const Real tangent = sine * inverse_sqrt(cosine2);
    const Real arc = distance_km * Real(float(1 / earth_radius_km));
    return {columns, rows, columns * rows * tangent * Real(screen.rad_per_row),
            square(columns) * tangent * cosine2 * Real(-0.5F * square(screen.rad_per_column) / screen.rad_per_row),
            Real(0.005F) +
                distance_km * arc * (Real(0.003F) * abs(tangent) + arc * (Real(0.03F) + Real(0.1F) * square(tangent)))};
}

template <class Real>
struct Obstructions {
    Real own_mrad; ///< The anchor's horizon is at least so much steeper than the direct ray.
    Real peer_mrad;
    Real summit_m; ///< See `BlockedSpan`.
};

template <class Real>
RIKAKU_LANEWISE Obstructions<Real> least_obstructions(const ScreenView& screen, const FloorView& floor,
                                                      const ScreenStation& own, const Real& rise_m,
                                                      const Real& distance_km, const FloorTrack<Real>& track) {
    // The profile's nearest point is up to this share of the path away from a sample.
    const Real stray = Real(screen.paths.step_km / 2) / distance_km;
    const Real bulge_m = square(distance_km) * Real(500 / screen.paths.greatest_radius_km);
    const Real ray_m = Real(own.height_m + 0.05F) + (abs(rise_m) + bulge_m) * stray;
    Real summit_m(0);
    Slopes<Real> steepest{Real(0), Real(0)};
    RIKAKU_UNROLL
    for (int number = 0; number < floor_samples; ++number) {
        const float share = share_of_floor_sample(number);
        const float rest = 1 - share;
        const Real floor_m =
            floor.floor_m(Real(own.floor_column) + Real(share) * (track.columns + Real(rest) * track.column_bow),
                          Real(own.floor_row) + Real(share) * (track.rows + Real(rest) * track.row_bow));
        // The profile's two end points are no obstacles.
        const Real above_m =
            select(stray < Real(min(share, rest)), floor_m - ray_m - Real(share) * rise_m, Real(nowhere_m));
        summit_m = max(summit_m, above_m);
        const Real counted_m = max(above_m + Real(share * rest) * bulge_m, Real(0));
        // 1 / (x + e) is at least (1 - e / x) / x.
        steepest.add(counted_m * (Real(1 / share) - stray * Real(1 / square(share))),
                     counted_m * (Real(1 / rest) - stray * Real(1 / square(rest))));
    }
    const Real per_km = Real(0.999F) / distance_km;
    return {steepest.tx * per_km, steepest.rx * per_km, summit_m};
}

/// The highest that the ground can be between a place and another that is less than a cell away.
template <class Real>
RIKAKU_LANEWISE Real ceiling_between_m(const FloorView& floor, const Real& column, const Real& row, const Real& columns,
                                       const Real& rows) {
    return max(max(floor.ceiling_m(column, row), floor.ceiling_m(column + columns, row)),
               max(floor.ceiling_m(column, row + rows), floor.ceiling_m(column + columns, row + rows)));
}

} // namespace detail

/// Lowers a pair's beam bound by the loss that its terrain must cause. `carrier` is that of the pair's transmitter.
template <class M, class Real, class CarrierLimits>
RIKAKU_LANEWISE Real terrain_bound_mw(const ScreenView& screen, const FloorView& floor, const ScreenStation& own,
                                      const ScreenEnd<Real>& peer, const CarrierLimits& carrier,
                                      const Real& beam_bound_mw) {
    const Chord<Real>& chord = chord_between(screen, own, peer);
    const Real distance_km = sqrt(chord.km2) * (1 + bend_of(chord.km2));
    const detail::FloorTrack<Real>& track = detail::floor_track(screen, own, peer, distance_km);
    const Real rise_m = peer.height_m - Real(own.height_m);
    const detail::Obstructions<Real>& obstructions =
        detail::least_obstructions(screen, floor, own, rise_m, distance_km, track);
    const auto is_blocked = both(min(obstructions.own_mrad, obstructions.peer_mrad) > Real(0),
                                 track.error_km < Real(floor.reach_km - screen.paths.step_km / 2));
    if (!any(is_blocked)) {
        return beam_bound_mw;
    }
    // The bound treats both ends alike, so the anchor may stand for the transmitter.
    const Real near = min(Real(0.5F), Real(0.95F) / max(abs(track.columns) + abs(track.column_bow),
                                                        abs(track.rows) + abs(track.row_bow)));
    const Real own_ceiling_m = detail::ceiling_between_m(floor, Real(own.floor_column), Real(own.floor_row),
                                                         near * (track.columns + (1 - near) * track.column_bow),
                                                         near * (track.rows + (1 - near) * track.row_bow));
    const Real peer_ceiling_m = detail::ceiling_between_m(floor, peer.floor_column, peer.floor_row,
                                                          near * ((1 - near) * track.column_bow - track.columns),
                                                          near * ((1 - near) * track.row_bow - track.rows));
    const Real climb_mrad = rise_m / distance_km;
    const Real dip_mrad = distance_km * Real(500 / screen.paths.least_radius_km);
    const typename M::TerrainBound::template Path<Real> path(
        {distance_km,
         {Real(own.height_m), peer.height_m},
         obstructions.summit_m,
         (peer.up.z + Real(own.up.z)) * Real(0.5F)},
        {climb_mrad - dip_mrad, obstructions.own_mrad, near * distance_km, Real(own.height_m - 0.1F) - own_ceiling_m},
        {-climb_mrad - dip_mrad, obstructions.peer_mrad, near * distance_km,
         peer.height_m - Real(0.1F) - peer_ceiling_m},
        carrier, screen.paths);
    Real gain(0);
    for (const auto& time : screen.limits.of<M>().times) {
        gain = max(gain, path.greatest_gain(time));
    }
    return select(is_blocked, max(beam_bound_mw * min(gain / chord.path_gain, Real(1)), Real(least_bound_mw)),
                  beam_bound_mw);
}

namespace detail {

template <class M>
RIKAKU_HOST_DEVICE float bound_if_in_use(const ScreenView& screen, const FloorView& floor, const ScreenStation& own,
                                         const ScreenStation& peer, float bound_mw) {
    if constexpr (has_terrain_bound<M>) {
        if (const TerrainLimits<M>& limits = screen.limits.of<M>(); !limits.times.empty()) {
            return terrain_bound_mw<M>(screen, floor, own, peer, limits.carriers[own.carrier + peer.carrier], bound_mw);
        }
    }
    return bound_mw;
}

} // namespace detail

/// The same for one pair, by whichever of the models the screen has a bound of.
template <class... Ms>
RIKAKU_HOST_DEVICE float terrain_bound_mw(TypeList<Ms...> /*models*/, const ScreenView& screen, const FloorView& floor,
                                          const ScreenStation& own, const ScreenStation& peer, float bound_mw) {
    ((bound_mw = detail::bound_if_in_use<Ms>(screen, floor, own, peer, bound_mw)), ...);
    return bound_mw;
}

} // namespace rikaku
