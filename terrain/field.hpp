#pragma once

#include "rikaku/kernels/grid/field_view.hpp"
#include "rikaku/terrain/itu_map.hpp"
#include "rikaku/terrain/raster_set.hpp"

#include <functional>

namespace rikaku {

/// Owns a `FieldView`.
class Field {
public:
    explicit Field(double constant) : view_(constant_field(constant)) {}
    /// Throws InputError unless the rasters have values all over the area.
    Field(const RasterSet& rasters, const StudyArea& area, const Quantity& quantity);
    /// Throws InputError if a value over the area is out of range.
    Field(const ItuMap& map, const StudyArea& area, const Quantity& quantity);

    FieldView view() const { return {view_.frame, span_of(values_), view_.least, view_.greatest}; }

private:
    /// Takes the part of a grid that covers the bounds. `value_at` is given a column and a row of that grid.
    void fill(const GridFrame& grid, const Bounds& bounds, const std::function<float(int, int)>& value_at);

    FieldView view_;
    std::vector<float> values_;
};

} // namespace rikaku
