#pragma once

#include "rikaku/kernels/radio/pattern.hpp"

namespace rikaku {

/// Decibels added to a pattern over a range of angles. Negative ones tighten it.
struct Relaxation {
    double db = 0;
    double from_deg = 2.5;
    double to_deg = 180;
    /// An antenna without a cross-polar curve has its peak gain less `xpd_db` as a cap on its cross-polar gain. This
    /// raises that cap too.
    bool raises_cross_cap = false;

    RIKAKU_HOST_DEVICE bool covers(double angle_deg) const {
        return angle_deg >= from_deg && (angle_deg < to_deg || to_deg >= 180);
    }
};

/// Both curves are raised, and stay capped at the peak gain.
Pattern relaxed(const Pattern& pattern, const Relaxation& relaxation);

} // namespace rikaku
