#pragma once

#include "rikaku/results/stored_result.hpp"

namespace rikaku {

/// One layer of one stored map.
struct MapLayer {
    const StoredResult* result;
    std::string map;
    std::string name;
    GridFrame frame;
    std::string variant; ///< Empty for the baseline.

    static std::string maps_of(const std::string& variant) {
        return variant.empty() ? "/maps" : "/variants/" + variant + "/maps";
    }
    std::string group() const { return maps_of(variant) + "/" + map; }
    std::string path() const { return group() + "/" + name; }
    std::string attribute(const std::string& key) const { return result->text_attribute(path(), key); }
    std::vector<float> window(Range rows, Range columns) const { return result->window(path(), rows, columns); }
    bool is_margin() const { return name == "margin_db"; }
    bool is_yes_or_no() const { return name == "line_of_sight" || name == "coordination" || name == "exclusion"; }
};

} // namespace rikaku
