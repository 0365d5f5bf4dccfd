#pragma once

#include "rikaku/results/export/canvas.hpp"
#include "rikaku/results/export/map_layer.hpp"

namespace rikaku {

/// Colours by class, which readers of any colour vision can tell apart.
struct Legend {
    struct Entry {
        double below; ///< The class takes the values under this that no earlier one took.
        Colour colour;
        std::string label;
    };

    std::string title;
    std::vector<Entry> entries;

    Colour colour_of(double value) const;
};

/// `values` are those that the picture shows.
Legend legend_for(const MapLayer& layer, const std::vector<float>& values);

} // namespace rikaku
