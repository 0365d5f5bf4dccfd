#pragma once

#include "rikaku/results/export/map_layer.hpp"
#include "rikaku/results/export/vector_file.hpp"

namespace rikaku {

/// Adds the polygons in which a margin is negative, or a yes-or-no layer says yes. Gives a few words on them.
std::string add_zone(VectorFile& file, const MapLayer& layer);

} // namespace rikaku
