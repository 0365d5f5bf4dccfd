#pragma once

#include "rikaku/kernels/profile/horizons.hpp"

namespace rikaku {

/// The part of a profile's interface that follows from equal intervals. The unit is one interval.
class EvenSpacing {
public:
    RIKAKU_HOST_DEVICE EvenSpacing(int intervals, float distance_km)
        : intervals_(intervals), unit_km_(distance_km / float(intervals)),
          first_with_clutter_(float(bare_end_km) / unit_km_ - 1e-4F) {}

    RIKAKU_HOST_DEVICE int intervals() const { return intervals_; }
    RIKAKU_HOST_DEVICE float unit_km() const { return unit_km_; }
    RIKAKU_HOST_DEVICE static float x(int index) { return float(index); }
    RIKAKU_HOST_DEVICE static int index_at(float x) { return to_int(x); }

    /// Clutter as it counts at a point: not at all near the ends.
    template <class Real>
    RIKAKU_LANEWISE Real counted_clutter_m(const Real& index, const Real& clutter_m) const {
        return select(min(index, Real(x(intervals_)) - index) < Real(first_with_clutter_), Real(0), clutter_m);
    }

private:
    int intervals_;
    float unit_km_;
    float first_with_clutter_;
};

} // namespace rikaku
