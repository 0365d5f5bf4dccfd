#pragma once

// What P.452 needs from a profile is maxima and sums. Each fold below takes points in any grouping and
// merges partial results, so one source serves a plain loop, a warp and vector lanes. A fold holds
// nothing but values of `Real`, which lets the vector path shuffle it as an array.

#include "rikaku/kernels/base/math.hpp"

namespace rikaku {

/// Lower than any ground, and still finite when squared in float.
inline constexpr float nowhere_m = -1e15F;

/// Clutter this near to either end is left out.
inline constexpr double bare_end_km = 0.05;

/// An inner point of a profile. Distances are in the profile's own unit, which is one step if it is even.
template <class Real>
struct ProfilePoint {
    Real index;
    Real x;
    Real rest; ///< To the far end.
    Real per_x;
    Real per_rest;
    Real weight;   ///< Half the distance between its neighbours.
    Real centroid; ///< The mean of its own and its neighbours' x.
    Real ground_m;
    Real top_m; ///< With clutter.
};

/// A straight line over a profile, and the Earth's bulge under it: `bulge * x * rest` metres.
template <class Real>
struct Ray {
    Real start_m;
    Real rise_m;
    Real median_bulge;
    Real beta_bulge;

    RIKAKU_LANEWISE Real height_at(const Real& x) const { return start_m + rise_m * x; }
};

/// A maximum and where it is. A tie goes to the first point, or to the last if `Last`.
template <class Real, bool Last>
struct Peak {
    Real value = Real(-std::numeric_limits<float>::max());
    Real index = Real(0);

    /// Points must come in rising order.
    RIKAKU_LANEWISE void add(const Real& candidate, const Real& at) {
        index = Last ? select(candidate < value, index, at) : select(candidate > value, at, index);
        value = max(value, candidate);
    }
    RIKAKU_LANEWISE void merge(const Peak& other) {
        const Real tied = Last ? max(index, other.index) : min(index, other.index);
        index = select(value > other.value, index, select(value < other.value, other.index, tied));
        value = max(value, other.value);
    }
};

/// The greatest height above the ray divided by the distance from each end.
template <class Real>
struct Slopes {
    Real tx = Real(nowhere_m);
    Real rx = Real(nowhere_m);

    RIKAKU_LANEWISE void add(const Real& from_tx, const Real& from_rx) {
        tx = max(tx, from_tx);
        rx = max(rx, from_rx);
    }
    RIKAKU_LANEWISE void merge(const Slopes& other) { add(other.tx, other.rx); }
};

/// The bare ground: its horizons, and its straight-line fit relative to the ray.
template <class Real>
struct GroundFold {
    Peak<Real, false> tx_horizon;
    Peak<Real, true> rx_horizon;
    Slopes<Real> flat;
    Real highest_m = Real(nowhere_m);
    Real area = Real(0);
    Real moment = Real(0);

    RIKAKU_LANEWISE void add(const ProfilePoint<Real>& point, const Ray<Real>& ray) {
        const Real above_m = point.ground_m - ray.height_at(point.x);
        const Real from_tx = above_m * point.per_x;
        const Real from_rx = above_m * point.per_rest;
        tx_horizon.add(from_tx + ray.median_bulge * point.rest, point.index);
        rx_horizon.add(from_rx + ray.median_bulge * point.x, point.index);
        flat.add(from_tx, from_rx);
        highest_m = max(highest_m, above_m);
        const Real strip = above_m * point.weight;
        area = area + strip;
        moment = moment + strip * point.centroid;
    }
    RIKAKU_LANEWISE void merge(const GroundFold& other) {
        tx_horizon.merge(other.tx_horizon);
        rx_horizon.merge(other.rx_horizon);
        flat.merge(other.flat);
        highest_m = max(highest_m, other.highest_m);
        area = area + other.area;
        moment = moment + other.moment;
    }
};

/// The bare ground, and the slopes to it at the larger Earth radius.
template <class Real>
struct BetaFold {
    GroundFold<Real> ground;
    Slopes<Real> beta;

    RIKAKU_LANEWISE void add(const ProfilePoint<Real>& point, const Ray<Real>& ray) {
        ground.add(point, ray);
        const Real above_m = point.ground_m - ray.height_at(point.x);
        beta.add(above_m * point.per_x + ray.beta_bulge * point.rest,
                 above_m * point.per_rest + ray.beta_bulge * point.x);
    }
    RIKAKU_LANEWISE void merge(const BetaFold& other) {
        ground.merge(other.ground);
        beta.merge(other.beta);
    }
};

/// The ground, and the slopes to the top of its clutter at both Earth radii.
template <class Real>
struct ClutterFold {
    GroundFold<Real> ground;
    Slopes<Real> median;
    Slopes<Real> beta;

    RIKAKU_LANEWISE void add(const ProfilePoint<Real>& point, const Ray<Real>& ray) {
        ground.add(point, ray);
        const Real above_m = point.top_m - ray.height_at(point.x);
        const Real from_tx = above_m * point.per_x;
        const Real from_rx = above_m * point.per_rest;
        median.add(from_tx + ray.median_bulge * point.rest, from_rx + ray.median_bulge * point.x);
        beta.add(from_tx + ray.beta_bulge * point.rest, from_rx + ray.beta_bulge * point.x);
    }
    RIKAKU_LANEWISE void merge(const ClutterFold& other) {
        ground.merge(other.ground);
        median.merge(other.median);
        beta.merge(other.beta);
    }
};

/// height^2 / (x * rest) with the height's sign: it orders points as nu does, without a square root.
template <class Real>
RIKAKU_LANEWISE Real intrusion(const Real& above_m, const Real& per_spans) {
    return above_m * abs(above_m) * per_spans;
}

/// The points that reach deepest into the Fresnel zone of a clear path.
template <class Real>
struct ClearanceFold {
    Peak<Real, true> ground;
    Real median = Real(-std::numeric_limits<float>::max());
    Real beta = Real(-std::numeric_limits<float>::max());

    RIKAKU_LANEWISE void add(const ProfilePoint<Real>& point, const Ray<Real>& ray) {
        const Real spans = point.x * point.rest;
        const Real per_spans = point.per_x * point.per_rest;
        const Real ray_m = ray.height_at(point.x);
        const Real above_m = point.top_m - ray_m;
        ground.add(intrusion(point.ground_m - ray_m + ray.median_bulge * spans, per_spans), point.index);
        median = max(median, intrusion(above_m + ray.median_bulge * spans, per_spans));
        beta = max(beta, intrusion(above_m + ray.beta_bulge * spans, per_spans));
    }
    RIKAKU_LANEWISE void merge(const ClearanceFold& other) {
        ground.merge(other.ground);
        median = max(median, other.median);
        beta = max(beta, other.beta);
    }
};

/// The ground's greatest height above a line.
template <class Real>
struct RoughnessFold {
    Real highest_m = Real(nowhere_m);

    RIKAKU_LANEWISE void add(const ProfilePoint<Real>& point, const Ray<Real>& line) {
        highest_m = max(highest_m, point.ground_m - line.height_at(point.x));
    }
    RIKAKU_LANEWISE void merge(const RoughnessFold& other) { highest_m = max(highest_m, other.highest_m); }
};

} // namespace rikaku
