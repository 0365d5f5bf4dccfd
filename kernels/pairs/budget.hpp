#pragma once

// One interferer against one victim: from two stations to a path, and from its shape to a level.

#include "rikaku/kernels/pairs/stations.hpp"

#include <cstdint>

namespace rikaku {

enum class PairKind : std::uint8_t {
    out_of_scope, ///< Too far apart, in one group, or a receiver and its own transmitter.
    co_sited,     ///< Too near for a far-field calculation.
    same_route,   ///< The interferer stands by the wanted transmitter, so the two fade together.
    ordinary,
};

RIKAKU_HOST_DEVICE inline bool is_summed(PairKind kind) {
    return kind == PairKind::same_route || kind == PairKind::ordinary;
}

RIKAKU_HOST_DEVICE inline PairKind classify(const Physics& physics, const Transmitter& tx, const Receiver& rx,
                                            double distance_km) {
    // Coordinates that were meant to lie at a limit miss it by rounding.
    constexpr double rounding_km = 1e-7;
    const bool are_related = tx.station.row == rx.station.row || tx.station.is_grouped_with(rx.station);
    if (are_related || distance_km > physics.max_distance_km + rounding_km) {
        return PairKind::out_of_scope;
    }
    if (distance_km < physics.same_site_km - rounding_km) {
        return PairKind::co_sited;
    }
    const Vector3<double> gap = tx.station.site.position_km - rx.wanted_position_km;
    return dot(gap, gap) <= square(physics.same_site_km) ? PairKind::same_route : PairKind::ordinary;
}

template <class Real>
RIKAKU_HOST_DEVICE PathEnds<Real> path_ends(const Environment& environment, const Station& tx, const Station& rx,
                                            double distance_km, LatLon middle) {
    return {Real(distance_km),    Real(tx.height_m),
            Real(rx.height_m),    Real(tx.mast_m),
            Real(rx.mast_m),      Real(effective_radius_km(environment.delta_n.at(middle))),
            Real(middle.lat_deg), Real(environment.n0.at(middle))};
}

/// A path as the float scan takes it.
struct PairPath {
    Geodesic line;
    PathEnds<float> ends{};
    Track track; ///< It has no intervals if the terrain need not be read.
    float wavelength_m = 0;
    int carrier = 0;
    Polarization polarization = Polarization::other; ///< The transmitter's.
    PairKind kind = PairKind::out_of_scope;
    bool may_recur = false;   ///< Another pair may have the same scan; see engine/scan_cache.hpp.
    bool is_reversed = false; ///< The track, and so the scan's shape, runs from the receiver.
    bool is_known = false;    ///< A device has found its shape already.

    RIKAKU_HOST_DEVICE bool needs_scan() const { return track.intervals > 0 && !is_known; }
    RIKAKU_HOST_DEVICE int samples() const { return track.intervals > 0 ? track.intervals + 1 : 0; }
    RIKAKU_HOST_DEVICE PathEnds<float> scanned_ends() const { return is_reversed ? reversed(ends) : ends; }
};

RIKAKU_HOST_DEVICE inline Track track_between(const Physics& physics, const Station& tx, const Station& rx,
                                              const Geodesic& line) {
    return make_track(physics.environment.terrain.frame, tx.site, rx.site, line,
                      interval_count(line.distance_km, physics.step_m));
}

RIKAKU_HOST_DEVICE inline bool loss_needs_terrain(const Physics& physics, PairKind kind) {
    return kind == PairKind::ordinary && physics.propagation.facts.reads_terrain();
}

/// The carrier and polarisation with which a path is evaluated.
struct Tuning {
    int carrier;
    Polarization polarization;
};

RIKAKU_HOST_DEVICE inline Tuning tuning_of(const Transmitter& tx) { return {tx.carrier, tx.station.polarization}; }

RIKAKU_HOST_DEVICE inline void tune(PairPath& path, const Physics& physics, const Tuning& tuning) {
    path.wavelength_m = float(physics.carriers[tuning.carrier].wavelength_m);
    path.carrier = tuning.carrier;
    path.polarization = tuning.polarization;
}

RIKAKU_HOST_DEVICE inline PairPath plan_path(const Physics& physics, const Transmitter& tx, const Receiver& rx,
                                             const Tuning& tuning) {
    PairPath path;
    path.line = geodesic_between(tx.station.site, rx.station.site);
    path.kind = classify(physics, tx, rx, path.line.distance_km);
    path.ends = path_ends<float>(physics.environment, tx.station, rx.station, path.line.distance_km,
                                 midpoint_of(tx.station.site, rx.station.site, path.line));
    tune(path, physics, tuning);
    if (loss_needs_terrain(physics, path.kind) || (physics.tests_sight && is_summed(path.kind))) {
        // Between two of a network's masts, a shared scan always runs northwards, whichever of them transmits.
        const LatLon from = tx.station.site.place;
        const LatLon to = rx.station.site.place;
        path.may_recur = physics.propagation.facts.shares_scans() && tx.station.row >= 0 && rx.station.row >= 0;
        path.is_reversed =
            path.may_recur && (from.lat_deg == to.lat_deg ? from.lon_deg > to.lon_deg : from.lat_deg > to.lat_deg);
        path.track = path.is_reversed ? track_between(physics, rx.station, tx.station,
                                                      {path.line.distance_km, path.line.from_end, path.line.from_start})
                                      : track_between(physics, tx.station, rx.station, path.line);
    }
    return path;
}

inline PairPath plan_path(const Physics& physics, const Transmitter& tx, const Receiver& rx) {
    return plan_path(physics, tx, rx, tuning_of(tx));
}

/// interference = power + both gains - both feeders - loss - IRF. With opposite polarisations, one of
/// the gains is the cross-polar one.
template <class Real>
struct Budget {
    Real distance_km;
    Real tx_angle_deg;
    Real rx_angle_deg;
    Real tx_gain_dbi;
    Real rx_gain_dbi;
    Real loss_db;
    Real irf_db;
    Real interference_dbm;
    int flags;
};

template <class Real>
RIKAKU_HOST_DEVICE Aspect<Real> aspect_of(const Station& station, const Bearing& bearing, Real slope) {
    const Vector3<Real> axis = convert<Real>(station.boresight);
    const Vector3<Real> ray = direction_of(bearing, slope);
    const Real level2 = max(square(axis.x) + square(axis.y), Real(1e-36));
    const Real per_level = inverse_sqrt(level2);
    return {angle_between_deg(axis, ray), dot(axis, ray), (axis.y * ray.x - axis.x * ray.y) * per_level,
            (level2 * ray.z - axis.z * (axis.x * ray.x + axis.y * ray.y)) * per_level};
}

/// A pair's path. If it needed no scan, its shape is the open one.
template <class Real>
struct ScannedPath : ShapedPath<Real> {
    PairKind kind;
    Geodesic line;
};

RIKAKU_HOST_DEVICE inline ScannedPath<float> scanned_path(const Physics& physics, const PairPath& path,
                                                          const AnyShape<float>& shape) {
    if (!loss_needs_terrain(physics, path.kind)) {
        return {{path.ends, {open_shape(path.ends)}}, path.kind, path.line};
    }
    return {{path.ends, path.is_reversed ? AnyShape<float>{reversed(shape), shape.own} : shape, path.is_reversed},
            path.kind,
            path.line};
}

/// What a pair's budget needs of its path. No pattern, power or system changes it.
template <class Real>
struct Passage {
    Real distance_km;
    Aspect<Real> at_tx;
    Aspect<Real> at_rx;
    PathLoss<Real> loss;
    int flags;
    PairKind kind;
    Model model;

    RIKAKU_HOST_DEVICE Real loss_db(Real gain_sum_dbi) const { return total_loss_db(model, loss, gain_sum_dbi); }
};

/// `loss` is the model's. Only an ordinary pair needs it.
template <class Real>
RIKAKU_HOST_DEVICE Passage<Real> passage_of(const Physics& physics, const Transmitter& tx, const Receiver& rx,
                                            const ScannedPath<Real>& path, const Carrier& carrier,
                                            const PathLoss<Real>& loss) {
    Passage<Real> passage{};
    passage.distance_km = path.ends.distance_km;
    passage.kind = path.kind;
    passage.model = physics.propagation.model;
    if (!is_summed(path.kind)) {
        passage.flags = path.kind == PairKind::co_sited ? flag::co_sited_transmitter : 0;
        return passage;
    }
    passage.at_tx = aspect_of(tx.station, path.line.from_start, path.shape.tx_horizon.slope);
    passage.at_rx = aspect_of(rx.station, path.line.from_end, path.shape.rx_horizon.slope);
    if (path.kind == PairKind::same_route) {
        passage.loss.surface_db = clear_loss_db(carrier, path.ends.slant_km());
    } else {
        passage.loss = loss;
        passage.flags = (physics.propagation.facts.is_valid_at(carrier) ? 0 : flag::model_out_of_range) |
                        ((path.shape.zones.kinds & cell::gap_bits) == 0 ? 0 : flag::terrain_gap);
    }
    return passage;
}

template <class Real>
struct PairGains {
    PolarGains<Real> tx;
    PolarGains<Real> rx;
    bool sum_as_powers = false; ///< See `PatternTable::sums_polarizations`.
};

template <class Real>
RIKAKU_HOST_DEVICE PairGains<Real> gains_along(const PatternTable& patterns, const Transmitter& tx, const Receiver& rx,
                                               const Passage<Real>& passage) {
    return {patterns.gains(tx.station.pattern, passage.at_tx), patterns.gains(rx.station.pattern, passage.at_rx),
            patterns.sums_polarizations};
}

/// What a pair's budget needs of its two stations, besides their gains.
template <class Real>
struct PairTerms {
    Real power_dbm; ///< Less both feeders.
    Real single_limit_dbm;
    float fade_db;
    float same_route_stricter_db;
    bool is_crossed;    ///< The polarisations are opposite.
    float xpic_db;      ///< It counts only if they are.
    float eased_db = 0; ///< What a criterion adds to the victim's limits.

    RIKAKU_HOST_DEVICE PairTerms under(const TimeCriterion& criterion, float atpc_range_db,
                                       float nominal_drop_db) const {
        PairTerms terms = *this;
        terms.power_dbm -= criterion.lowered_db(atpc_range_db);
        terms.eased_db = criterion.eased_db(nominal_drop_db);
        return terms;
    }
};

template <class Real>
RIKAKU_HOST_DEVICE PairTerms<Real> terms_of(const Transmitter& tx, const Receiver& rx) {
    return {Real(tx.power_dbm - rx.feeder_db),
            Real(rx.limits.single_dbm),
            rx.fade_db,
            rx.same_route_stricter_db,
            int(tx.station.polarization) * int(rx.station.polarization) < 0,
            rx.xpic_against_db(tx.station)};
}

template <class Real>
RIKAKU_HOST_DEVICE PairTerms<Real> terms_of(const Transmitter& tx, const Receiver& rx, const TimeCriterion& criterion) {
    return terms_of<Real>(tx, rx).under(criterion, tx.atpc_range_db, rx.nominal_drop_db);
}

template <class Real>
RIKAKU_HOST_DEVICE Budget<Real> budget_of(const PairTerms<Real>& terms, const Passage<Real>& passage,
                                          const PairGains<Real>& gains, const PairRule& rule) {
    Budget<Real> budget{};
    budget.distance_km = passage.distance_km;
    budget.irf_db = Real(rule.irf_db) + Real(terms.is_crossed ? terms.xpic_db : 0);
    budget.flags = passage.flags;
    if (!is_summed(passage.kind)) {
        return budget;
    }
    budget.tx_angle_deg = passage.at_tx.angle_deg;
    budget.rx_angle_deg = passage.at_rx.angle_deg;
    const bool tx_leaks = gains.tx.cross_dbi + gains.rx.co_dbi > gains.tx.co_dbi + gains.rx.cross_dbi;
    budget.tx_gain_dbi = terms.is_crossed && tx_leaks ? gains.tx.cross_dbi : gains.tx.co_dbi;
    budget.rx_gain_dbi = terms.is_crossed && !tx_leaks ? gains.rx.cross_dbi : gains.rx.co_dbi;
    if (gains.sum_as_powers) {
        // ITU-R F.699-8: recommends 7.1 for opposite polarisations, and Annex 2, equation 3, for like ones. The second
        // term is that of the two gains which the first term leaves.
        const Real first_db = budget.tx_gain_dbi + budget.rx_gain_dbi;
        const Real second_db = gains.tx.co_dbi + gains.tx.cross_dbi + gains.rx.co_dbi + gains.rx.cross_dbi - first_db;
        budget.tx_gain_dbi += 10 * log10(1 + exp10(min(second_db - first_db, Real(300)) / 10));
    }
    budget.loss_db = passage.loss_db(gains.tx.co_dbi + gains.rx.co_dbi);
    budget.interference_dbm =
        terms.power_dbm + budget.tx_gain_dbi + budget.rx_gain_dbi - budget.loss_db - budget.irf_db;
    if (rule.keep_away_km > 0) {
        // The level that just meets the limit at that distance, as in free space. The IRF takes up the difference.
        const Real level_dbm = terms.single_limit_dbm + 20 * log10(Real(rule.keep_away_km) / budget.distance_km);
        budget.irf_db += budget.interference_dbm - level_dbm;
        budget.interference_dbm = level_dbm;
    }
    return budget;
}

/// One pair's budget on the host, with the model's loss worked out here.
template <class Real>
Budget<Real> pair_budget(const Physics& physics, const Transmitter& tx, const Receiver& rx,
                         const ScannedPath<Real>& path, const PairRule& rule) {
    const Carrier& carrier = physics.carriers[tx.carrier];
    const PathLoss<Real> loss = path.kind == PairKind::ordinary
                                    ? physics.propagation.loss(path, carrier, tx.station.polarization)
                                    : PathLoss<Real>{};
    const Passage<Real> passage = passage_of(physics, tx, rx, path, carrier, loss);
    return budget_of(terms_of<Real>(tx, rx), passage, gains_along(physics.patterns, tx, rx, passage), rule);
}

/// What the victim's rules add to a pair's level before it is held against each limit.
struct Weights {
    float sum_db = 0;
    float single_db = 0;
};

/// `Victim` is a `Receiver`, or `PairTerms`.
template <class Victim>
RIKAKU_HOST_DEVICE Weights weights_of(const Victim& rx, PairKind kind, const PairRule& rule) {
    if (rule.keep_away_km > 0) {
        return {};
    }
    if (kind == PairKind::same_route) {
        return {0, rx.same_route_stricter_db + float(rule.stricter_db)};
    }
    return {rx.fade_db, rx.fade_db + float(rule.stricter_db)};
}

/// The same under a criterion. A distance that must be kept holds under every criterion alike.
template <class Real>
RIKAKU_HOST_DEVICE Weights eased_weights_of(const PairTerms<Real>& terms, PairKind kind, const PairRule& rule) {
    const Weights weights = weights_of(terms, kind, rule);
    const float eased_db = rule.keep_away_km > 0 ? 0 : terms.eased_db;
    return {weights.sum_db - eased_db, weights.single_db - eased_db};
}

/// The distance at which a pair would have no margin. The path keeps its slope, its gains and its loss in excess of
/// the clear one.
inline double required_separation_km(const Carrier& carrier, const Station& tx, const Station& rx, const PairRule& rule,
                                     double distance_km, double margin_db) {
    if (rule.keep_away_km > 0 || std::isinf(margin_db)) {
        return rule.keep_away_km;
    }
    const double slant_km = std::hypot(distance_km, (tx.height_m - rx.height_m) / 1000);
    return distance_km / slant_km * clear_distance_km(carrier, clear_loss_db(carrier, slant_km) - margin_db);
}

} // namespace rikaku
