#pragma once

// Ridge diffraction as Japanese worksheets do it; docs/models.md states the rules.

#include "rikaku/kernels/models/common/knife_edge.hpp"
#include "rikaku/kernels/profile/horizons.hpp"

#include <array>

namespace rikaku {

inline constexpr int most_ridges = 3;
inline constexpr double ridge_radius_km = earth_radius_km * 4 / 3;
/// Shallower dips are taken for the roughness of one hill, or of its elevation model.
inline constexpr double least_valley_depth_m = 10;

/// The string from transmitter to receiver, lifted over one ridge after another.
template <class Profile, class Real>
class RidgeString {
public:
    RIKAKU_HOST_DEVICE RidgeString(const Profile& profile, const PathEnds<Real>& ends, Real wavelength_m)
        : profile_(profile), distance_km_(ends.distance_km), wavelength_m_(wavelength_m) {
        knots_[0] = {0, 0, ends.tx_m};
        knots_[1] = {profile.intervals(), ends.distance_km, ends.rx_m};
    }

    /// Lifts the string over the most obstructing hill that it does not yet rest on, if there is one.
    RIKAKU_HOST_DEVICE bool add_ridge() {
        Knot worst{};
        Real worst_nu = Real(nowhere_m);
        int span = 0;
        for (int k = 0; k + 1 < count_; ++k) {
            const Knot from = knot(k);
            const Knot to = knot(k + 1);
            const int first = k == 0 ? 1 : beyond_valley(from, to.index, 1);
            const int last = k + 2 == count_ ? to.index - 1 : beyond_valley(to, from.index, -1);
            for (int index = first; index <= last; ++index) {
                const Knot top = knot_at(index);
                const Real candidate = nu(from, top, to);
                if (candidate > worst_nu) {
                    worst = top;
                    worst_nu = candidate;
                    span = k;
                }
            }
        }
        if (worst_nu <= 0) {
            clear_nu_ = worst_nu;
            return false;
        }
        for (int k = most_ridges + 1; k > 0; --k) {
            const Knot moved = k > span + 1 ? knots_[k - 1] : worst;
            knots_[k] = k > span ? moved : Knot(knots_[k]);
        }
        ++count_;
        return true;
    }

    RIKAKU_HOST_DEVICE Real loss_db() const {
        Real sum_db = count_ == 2 ? knife_edge_loss_db(clear_nu_) : 0;
        for (int k = 1; k + 1 < count_; ++k) {
            const Knot source{0, 0, line_at(knot(k - 1), knot(k), 0)};
            sum_db += knife_edge_loss_db(nu(source, knot(k), knot(k + 1)));
        }
        return sum_db;
    }

private:
    /// A point of the curved profile.
    struct Knot {
        int index;
        Real x_km;
        Real y_m;
    };

    /// A GPU keeps an array in registers only if every index is known when it is compiled.
    RIKAKU_HOST_DEVICE Knot knot(int number) const {
        Knot found = knots_[0];
        for (int k = 1; k < most_ridges + 2; ++k) {
            const Knot next = knots_[k];
            found = {select(k == number, next.index, found.index), select(k == number, next.x_km, found.x_km),
                     select(k == number, next.y_m, found.y_m)};
        }
        return found;
    }

    RIKAKU_HOST_DEVICE Knot knot_at(int index) const {
        const Real x_km = profile_.x(index) * profile_.unit_km();
        return {index, x_km, profile_.top_m(index) + Real(500 / ridge_radius_km) * x_km * (distance_km_ - x_km)};
    }

    RIKAKU_HOST_DEVICE static Real line_at(const Knot& a, const Knot& b, Real x_km) {
        return blend(a.y_m, b.y_m, (x_km - a.x_km) / (b.x_km - a.x_km));
    }

    RIKAKU_HOST_DEVICE Real nu(const Knot& from, const Knot& top, const Knot& to) const {
        const Real spans = (top.x_km - from.x_km) * (to.x_km - top.x_km);
        return (top.y_m - line_at(from, to, top.x_km)) *
               sqrt(Real(0.002) * (to.x_km - from.x_km) / (wavelength_m_ * spans));
    }

    /// The first point, walking from a ridge towards `stop`, that belongs to another hill: the line to it
    /// passes high over some point between. Gives `stop` if there is none.
    RIKAKU_HOST_DEVICE int beyond_valley(const Knot& ridge, int stop, int direction) const {
        Real slope_over_valley = -Real(nowhere_m);
        for (int index = ridge.index + direction; index != stop; index += direction) {
            const Knot point = knot_at(index);
            const Real range_km = abs(point.x_km - ridge.x_km);
            if ((point.y_m - ridge.y_m) / range_km >= slope_over_valley) {
                return index;
            }
            const Real fresnel_m = sqrt(500 * wavelength_m_ * range_km);
            const Real depth_m = max(Real(least_valley_depth_m), Real(0.6) * fresnel_m);
            slope_over_valley = min(slope_over_valley, (point.y_m + depth_m - ridge.y_m) / range_km);
        }
        return stop;
    }

    const Profile& profile_;
    Real distance_km_;
    Real wavelength_m_;
    std::array<Knot, most_ridges + 2> knots_{};
    int count_ = 2;
    Real clear_nu_ = 0;
};

template <class Real>
struct RidgeShape : PathShape<Real> {
    Real ridge_loss_db;
};

template <class Profile, class Real>
RIKAKU_HOST_DEVICE RidgeShape<Real> scan_ridges(const Profile& profile, const PathEnds<Real>& ends, Real wavelength_m,
                                                int max_ridges) {
    RidgeShape<Real> shape{scan_horizons(profile, ends)};
    RidgeString<Profile, Real> string(profile, ends, wavelength_m);
    int ridges = 0;
    while (ridges < min(max_ridges, most_ridges) && string.add_ridge()) {
        ++ridges;
    }
    shape.ridge_loss_db = string.loss_db();
    return shape;
}

} // namespace rikaku
