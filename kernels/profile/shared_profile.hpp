#pragma once

// The profile of a path from a map's cell to the station at a fan's centre. The nearest ray of the fan tells where the
// two horizons are. The path reads its own terrain only there and near the cell. All else comes from the ray.

#include "rikaku/kernels/profile/even_spacing.hpp"
#include "rikaku/kernels/profile/fan_view.hpp"

namespace rikaku {

/// A point of a profile with that many intervals. It stands nowhere unless it is in the range.
template <class Real>
RIKAKU_LANEWISE ProfilePoint<Real> point_if_in(Range range, int intervals, const Real& index, const Real& height_m,
                                               const Real& clutter_m = Real(0)) {
    const Real at = clamp(index, Real(1), Real(intervals - 1));
    const Real rest = Real(intervals) - at;
    const Real per_both = 1 / (at * rest);
    const Real ground_m =
        select(both(index > Real(range.first - 1), index < Real(range.last)), height_m, Real(nowhere_m));
    return {at, at, rest, rest * per_both, at * per_both, Real(0), at, ground_m, ground_m + clutter_m};
}

/// The points at which a path reads its own terrain: some next to the cell, and a window around each horizon.
struct OwnPoints {
    static constexpr int near_cell = 32;
    static constexpr int window = 16;
    static constexpr int without_clutter = near_cell + 2 * window;

    int count = 0;
    // The index of each window's first point:
    int tx_window = 0;
    int rx_window = 0;
    int clutter_window = 0; ///< At the station's horizon over the clutter, if there is clutter.

    template <class Real>
    RIKAKU_LANEWISE Real index_of(const Real& number) const {
        return number + select(number < Real(near_cell), Real(1),
                               select(number < Real(near_cell + window), Real(tx_window - near_cell),
                                      select(number < Real(without_clutter), Real(rx_window - near_cell - window),
                                             Real(clutter_window - without_clutter))));
    }
};

/// The highest points of a ray's stretches, as far as a path goes.
struct RayPeaks {
    Span<const float> places;
    Span<const float> heights_m;
    int intervals;         ///< The path's.
    float steps_per_place; ///< The path's steps for each of the fan's.

    template <class Real>
    RIKAKU_LANEWISE Real index_at(const Real& place) const {
        return floor(Real(float(intervals) + 0.5F) - place * Real(steps_per_place));
    }
};

/// Where the transmitter's horizon is, and how high the ground stands above the ray.
template <class Real>
struct GuideFold {
    Peak<Real, false> tx_horizon;
    Real highest_m = Real(nowhere_m);

    RIKAKU_LANEWISE void add(const ProfilePoint<Real>& point, const Ray<Real>& ray) {
        const Real above_m = point.ground_m - ray.height_at(point.x);
        tx_horizon.add(above_m * point.per_x + ray.median_bulge * point.rest, point.index);
        highest_m = max(highest_m, above_m);
    }
    RIKAKU_LANEWISE void merge(const GuideFold& other) {
        tx_horizon.merge(other.tx_horizon);
        highest_m = max(highest_m, other.highest_m);
    }
};

/// A `Reader` belongs to a back end and a path. It has `has_clutter()`, `read(own, spacing)`, `fold_own<Fold>(range,
/// ray)` and `fold_peaks<Fold>(peaks, range, ray)`.
template <class Reader>
class SharedProfile : public EvenSpacing {
public:
    /// Shorter paths gain nothing from the fan.
    static constexpr int least_intervals = 2 * OwnPoints::without_clutter;

    RIKAKU_HOST_DEVICE SharedProfile(Reader& reader, const FanView& fan, const Bearing& at_station,
                                     const PathEnds<float>& ends, int intervals)
        : EvenSpacing(intervals, ends.distance_km), reader_(reader), step_km_(fan.step_km),
          length_(ends.distance_km / fan.step_km),
          last_stretch_(min(to_int(length_) / FanView::stretch_steps, fan.stretches_per_ray - 1)),
          first_of_ray_(fan.nearest_ray(float(at_station.east), float(at_station.north)) * fan.stretches_per_ray),
          stretch_(fan.stretches[first_of_ray_ + last_stretch_]),
          peaks_{fan.peak_places.part(first_of_ray_, last_stretch_), fan.peaks_m.part(first_of_ray_, last_stretch_),
                 intervals, x(intervals) / length_} {
        const Ray<float> ray = direct_ray(*this, ends);
        const GuideFold<float> guide =
            reader.template fold_peaks<GuideFold>(peaks_, {OwnPoints::near_cell + 1, intervals}, ray);
        reader.read(OwnPoints{OwnPoints::without_clutter + (has_clutter() ? OwnPoints::window : 0),
                              window_around(guide.tx_horizon.index), window_around(peaks_.index_at(stretch_.horizon)),
                              window_around(peaks_.index_at(stretch_.clutter_horizon))},
                    *this);
        highest_m_ = guide.highest_m;
        sum_heights(ends);
    }

    RIKAKU_HOST_DEVICE bool has_clutter() const { return reader_.has_clutter(); }

    template <template <class> class Fold>
    RIKAKU_HOST_DEVICE Fold<float> fold(Range range, const Ray<float>& ray) const {
        Fold<float> own = reader_.template fold_own<Fold>(range, ray);
        if constexpr (std::is_same_v<Fold<float>, RoughnessFold<float>>) {
            own.merge(reader_.template fold_peaks<Fold>(peaks_, range, ray));
        } else if constexpr (std::is_same_v<Fold<float>, GroundFold<float>>) {
            complete(own);
        } else if constexpr (!std::is_same_v<Fold<float>, ClearanceFold<float>>) {
            complete(own.ground);
        }
        return own;
    }

    RIKAKU_HOST_DEVICE PathZones<float> zones() const {
        const int first = last_stretch_ * FanView::stretch_steps;
        ZoneRuns<float> runs = stretch_.earlier_zones;
        runs.add_points(first, min(FanView::stretch_steps, to_int(length_) - first + 1), stretch_.sea, stretch_.inland);
        const PathZones<float> outwards = runs.finish(length_, step_km_, stretch_.kinds);
        PathZones<float> zones = outwards;
        zones.tx_coast_km = outwards.rx_coast_km;
        zones.rx_coast_km = outwards.tx_coast_km;
        return zones;
    }

private:
    RIKAKU_HOST_DEVICE int window_around(float index) const {
        return clamp(to_int(index) - OwnPoints::window / 2, OwnPoints::near_cell + 1, intervals() - OwnPoints::window);
    }

    /// Turns the ray's integrals into the sums of a `GroundFold`, which start at the cell and count from the direct
    /// ray.
    RIKAKU_HOST_DEVICE void sum_heights(const PathEnds<float>& ends) {
        const auto start = float(last_stretch_ * FanView::stretch_steps);
        const float mean_m = (stretch_.area + stretch_.mean_m * (length_ - start)) / length_;
        const float lever_m =
            (stretch_.moment + stretch_.mean_m * (square(length_) - square(start)) / 2) / square(length_);
        const float steps = x(intervals());
        area_ = steps * (mean_m - (ends.tx_m + ends.rx_m) / 2) + (ends.tx_mast_m + ends.rx_mast_m) / 2;
        moment_ = square(steps) * (mean_m - lever_m - ends.tx_m / 6 - ends.rx_m / 3) + steps * ends.rx_mast_m / 2;
    }

    RIKAKU_HOST_DEVICE void complete(GroundFold<float>& ground) const {
        ground.highest_m = max(ground.highest_m, highest_m_);
        ground.area = area_;
        ground.moment = moment_;
    }

    const Reader& reader_;
    float step_km_;
    float length_; ///< In the fan's steps.
    int last_stretch_;
    int first_of_ray_;
    const FanView::Stretch& stretch_;
    RayPeaks peaks_;
    float highest_m_ = 0;
    float area_ = 0;
    float moment_ = 0;
};

} // namespace rikaku
