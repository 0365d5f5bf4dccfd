#pragma once

#include "rikaku/kernels/profile/folds.hpp"
#include "rikaku/kernels/profile/path_shape.hpp"

namespace rikaku {

/// Where a ray over a smooth Earth is least clear, in Fresnel radii: -1 is the transmitter and 1 the
/// receiver. It is the one root of a cubic between them (ITU-R P.452, section 4.2.2).
template <class Real>
RIKAKU_LANEWISE Real least_clearance_place(const HeightPair<Real>& heights, const Real& distance_km,
                                           const Real& radius_km) {
    const Real sum_m = heights.tx_m + heights.rx_m;
    const Real k = (heights.tx_m - heights.rx_m) / sum_m;
    const Real m = 250 * square(distance_km) / (radius_km * sum_m);
    const Real root = sqrt(3 * m / (m + 1));
    // The Recommendation's cos(pi/3 + acos(q)/3) is sin(asin(q)/3), which keeps its digits on short paths.
    const Real q = clamp(Real(1.5) * k * root / (m + 1), Real(-1), Real(1));
    // The sine of at most pi/6 is its series: a GPU's own sine keeps an array in local memory, for huge angles.
    const Real angle = asin(q) / 3;
    Real sine(1);
    for (int power = std::is_same_v<Real, double> ? 15 : 9; power > 1; power -= 2) {
        sine = 1 - sine * square(angle) * (Real(1) / Real(power * (power - 1)));
    }
    return clamp(2 / root * angle * sine, Real(-1), Real(1));
}

/// The greatest `intrusion` of a profile of height 0 into the ray between `heights`, or the product of
/// its two slopes if it blocks the ray. Each has one maximum, known in closed form, so only the two
/// points beside that place are tried.
template <class Profile, class Real>
RIKAKU_HOST_DEVICE Real smooth_intrusion(const Profile& profile, const HeightPair<Real>& heights, Real radius_km) {
    const int last = profile.intervals() - 1;
    const Real length = profile.x(last + 1);
    const Real bulge = 500 * square(profile.unit_km()) / radius_km;
    const auto best_near = [&](Real place, auto score) {
        const int before = clamp(profile.index_at(clamp(place, Real(0), length)), 1, last);
        const auto at = [&](int index) {
            const Real x = profile.x(index);
            const Real rest = length - x;
            return score(bulge * x * rest - (heights.tx_m * rest + heights.rx_m * x) / length, x, rest);
        };
        return max(at(before), at(min(before + 1, last)));
    };
    const Real from_tx = best_near(sqrt(heights.tx_m / bulge), [](Real above_m, Real x, Real) { return above_m / x; });
    if (from_tx >= 0) {
        return from_tx * best_near(length - sqrt(heights.rx_m / bulge),
                                   [](Real above_m, Real, Real rest) { return above_m / rest; });
    }
    const Real place = least_clearance_place(heights, length * profile.unit_km(), radius_km);
    return best_near(length * (1 + place) / 2,
                     [](Real above_m, Real x, Real rest) { return intrusion(above_m, 1 / (x * rest)); });
}

} // namespace rikaku
