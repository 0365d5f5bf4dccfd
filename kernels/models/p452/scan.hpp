#pragma once

// ITU-R P.452: the path profile analysis. model.hpp says to which revision the equation numbers belong.

#include "rikaku/kernels/models/p452/shape.hpp"
#include "rikaku/kernels/models/p452/smooth_earth.hpp"
#include "rikaku/kernels/profile/folds.hpp"
#include "rikaku/kernels/profile/horizons.hpp"

namespace rikaku {

namespace detail {

/// The antennas' heights above the least-squares line through the ground: section 5.1.6.2, equations (161) to (164).
template <class Profile, class Real>
RIKAKU_HOST_DEVICE HeightPair<Real> heights_above_fit(const Profile& profile, const PathEnds<Real>& ends,
                                                      const GroundFold<Real>& ground) {
    const Real length = profile.x(profile.intervals());
    const Real first_step = profile.x(1);
    const Real last_step = length - profile.x(profile.intervals() - 1);
    const Real tx_strip = -ends.tx_mast_m * first_step / 2;
    const Real rx_strip = -ends.rx_mast_m * last_step / 2;
    const Real mean = (ground.area + tx_strip + rx_strip) / length;
    const Real lever =
        (ground.moment + tx_strip * first_step / 3 + rx_strip * (length - last_step / 3)) / square(length);
    return {6 * lever - 4 * mean, 2 * mean - 6 * lever};
}

template <class Real>
RIKAKU_HOST_DEVICE HeightPair<Real> at_least_masts(const HeightPair<Real>& heights, const PathEnds<Real>& ends) {
    return {max(heights.tx_m, ends.tx_mast_m), max(heights.rx_m, ends.rx_mast_m)};
}

/// The diffraction model lowers the fitted line under an obstructed path: section 5.1.6.3, equations (165) to (167).
template <class Real>
RIKAKU_HOST_DEVICE HeightPair<Real> lowered(const HeightPair<Real>& fit, const GroundFold<Real>& ground) {
    const Real slopes = ground.flat.tx + ground.flat.rx;
    if (ground.highest_m <= 0 || slopes <= 0) {
        return fit;
    }
    const Real share = ground.highest_m / slopes;
    return {fit.tx_m + share * ground.flat.tx, fit.rx_m + share * ground.flat.rx};
}

/// Takes the first pass over the profile. It uses the cheapest fold that gives all that this path needs.
template <class Profile, class Real>
RIKAKU_HOST_DEVICE ClutterFold<Real> survey(const Profile& profile, const Ray<Real>& ray, bool with_beta) {
    const Range inner{1, profile.intervals()};
    if (profile.has_clutter()) {
        return profile.template fold<ClutterFold>(inner, ray);
    }
    if (with_beta) {
        const BetaFold<Real> bare = profile.template fold<BetaFold>(inner, ray);
        return {bare.ground, {bare.ground.tx_horizon.value, bare.ground.rx_horizon.value}, bare.beta};
    }
    const GroundFold<Real> ground = profile.template fold<GroundFold>(inner, ray);
    const Slopes<Real> slopes{ground.tx_horizon.value, ground.rx_horizon.value};
    return {ground, slopes, slopes};
}

/// The diffraction parameters of the real and of the smooth profile: section 4.2.1, equations (14) to (20).
template <class Profile, class Real>
RIKAKU_HOST_DEVICE p452::BullingtonEdges<Real> edges(const Profile& profile, const Slopes<Real>& slopes,
                                                     Real clear_intrusion, const HeightPair<Real>& heights,
                                                     Real radius_km) {
    const Real scale = Real(0.002) * profile.x(profile.intervals()) / profile.unit_km();
    const auto nu = [scale](Real value) { return value < 0 ? -sqrt(-scale * value) : sqrt(scale * value); };
    return {nu(slopes.tx < 0 ? clear_intrusion : slopes.tx * slopes.rx),
            nu(smooth_intrusion(profile, heights, radius_km))};
}

} // namespace detail

/// `with_beta` asks for the edges at the larger Earth radius too, which time percentages under 50 need.
template <class Profile, class Real>
RIKAKU_HOST_DEVICE p452::Shape<Real> scan_p452(const Profile& profile, const PathEnds<Real>& ends, bool with_beta) {
    const Real unit_km = profile.unit_km();
    const Real length = profile.x(profile.intervals());
    const Ray<Real> ray = direct_ray(profile, ends);
    const ClutterFold<Real> seen = detail::survey(profile, ray, with_beta);
    const GroundFold<Real>& ground = seen.ground;
    const bool in_sight = ground.tx_horizon.value <= 0;
    ClearanceFold<Real> clearance;
    if (in_sight || seen.beta.tx < 0) {
        clearance = profile.template fold<ClearanceFold>({1, profile.intervals()}, ray);
    }

    // The horizons' angles and distances: equations (150) to (159).
    p452::Shape<Real> shape{shape_over(ground, ends, unit_km)};
    const int tx_index = to_int(in_sight ? clearance.ground.index : ground.tx_horizon.index);
    // The horizons cannot cross, but rounding could make them on a grazing path.
    const int rx_index = in_sight ? tx_index : max(tx_index, to_int(ground.rx_horizon.index));
    shape.tx_horizon.distance_km = profile.x(tx_index) * unit_km;
    shape.rx_horizon.distance_km = (length - profile.x(rx_index)) * unit_km;

    const HeightPair<Real> fit = detail::heights_above_fit(profile, ends, ground);
    shape.ducting_heights = detail::at_least_masts(fit, ends);
    shape.diffraction_heights = detail::at_least_masts(detail::lowered(fit, ground), ends);
    // The ducting model's roughness: section 5.1.6.4, equations (168) to (170).
    const Real floor_start_m = ends.tx_m - shape.ducting_heights.tx_m;
    const Real floor_end_m = ends.rx_m - shape.ducting_heights.rx_m;
    const Ray<Real> floor_line{floor_start_m, (floor_end_m - floor_start_m) / length, 0, 0};
    shape.roughness_m = profile.template fold<RoughnessFold>({tx_index, rx_index + 1}, floor_line).highest_m;

    shape.median_edges =
        detail::edges(profile, seen.median, clearance.median, shape.diffraction_heights, ends.radius_km);
    if (with_beta) {
        shape.beta_edges =
            detail::edges(profile, seen.beta, clearance.beta, shape.diffraction_heights, Real(beta_radius_km));
    }
    shape.zones = profile.zones();
    return shape;
}

} // namespace rikaku
