#pragma once

#include "rikaku/results/map_result.hpp"
#include "rikaku/scenarios/scenario.hpp"

namespace rikaku {

/// What a map says of one cell. Its layers hold some of these.
struct MapCell {
    static constexpr float none = std::numeric_limits<float>::quiet_NaN();

    float margin_db = none;
    float flags = none;
    float station = none;
    float line_of_sight = none;
    float coordination = none;
    float channels_free = none;
    float channel_mhz = none;
    float criterion = none;
};

struct Layer {
    LayerInfo info;
    float MapCell::* field;
};

std::vector<Layer> layers_of(const MapSpec& map);

MapInfo describe_map(const Scenario& scenario, const MapRequest& request);

} // namespace rikaku
