#pragma once

#include "rikaku/kernels/grid/field_view.hpp"
#include "rikaku/terrain/raster_set.hpp"

namespace rikaku {

/// Owns a `FieldView`.
class Field {
public:
    explicit Field(double constant) : view_(constant_field(constant)) {}
    /// Throws InputError unless the rasters have values all over the area.
    Field(const RasterSet& rasters, const StudyArea& area, const Quantity& quantity);

    FieldView view() const { return {view_.frame, span_of(values_), view_.least, view_.greatest}; }

private:
    FieldView view_;
    std::vector<float> values_;
};

} // namespace rikaku
