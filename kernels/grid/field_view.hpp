#pragma once

#include "rikaku/kernels/base/math.hpp"
#include "rikaku/kernels/grid/grid_frame.hpp"

namespace rikaku {

/// A smooth quantity, such as a refractivity, that is either one number or a small dense grid.
struct FieldView {
    GridFrame frame;
    Span<const float> values; ///< Row by row, at least 2 by 2; empty for one number.
    double least = 0;
    double greatest = 0;

    RIKAKU_HOST_DEVICE double at(LatLon place) const {
        if (values.empty()) {
            return least;
        }
        const double column = clamp(frame.column_of(place.lon_deg), 0.0, frame.columns - 1.0);
        const double row = clamp(frame.row_of(place.lat_deg), 0.0, frame.rows - 1.0);
        const int west = min(to_int(column), frame.columns - 2);
        const int north = min(to_int(row), frame.rows - 2);
        const int upper = north * frame.columns + west;
        const int lower = upper + frame.columns;
        return blend(blend<double>(values[upper], values[upper + 1], column - west),
                     blend<double>(values[lower], values[lower + 1], column - west), row - north);
    }
};

inline FieldView constant_field(double value) { return {{}, {}, value, value}; }

} // namespace rikaku
