#pragma once

namespace rikaku {

/// Where `holds` turns false between `low` and `high`; one of those if it never changes.
template <class Predicate>
double last_where(double low, double high, const Predicate& holds) {
    if (holds(high)) {
        return high;
    }
    for (int round = 0; round < 64; ++round) {
        const double middle = (low + high) / 2;
        (holds(middle) ? low : high) = middle;
    }
    return low;
}

} // namespace rikaku
