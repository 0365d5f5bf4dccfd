#pragma once

#include "rikaku/kernels/grid/field_view.hpp"

#include <cstdint>
#include <vector>

namespace rikaku::demo {

/// An invented island in the open Pacific. Both layers are whole metres, row by row; the sea is 0 m.
struct Island {
    GridFrame frame;
    std::vector<float> ground_m;
    std::vector<float> clutter_m;

    double ground_at(LatLon place) const { return FieldView{frame, span_of(ground_m)}.at(place); }
    double clutter_at(LatLon place) const { return FieldView{frame, span_of(clutter_m)}.at(place); }
};

Island invent_island(std::uint64_t seed, double side_deg);

} // namespace rikaku::demo
