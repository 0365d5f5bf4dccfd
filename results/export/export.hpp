#pragma once

#include "rikaku/kernels/geodesy/named_place.hpp"

#include <filesystem>
#include <string>
#include <vector>

namespace rikaku {

/// What to export. Empty fields take the defaults that docs/export.md gives.
struct ExportOptions {
    std::string map;
    std::string layer;
    std::string table;              ///< Such as "links", "pairs", "changes" or "summary".
    std::string credit;             ///< A line under a picture, such as the terrain's source.
    std::string variant;            ///< Take the map of this what-if variant.
    bool chart = false;             ///< Draw the result's chart, not a map.
    std::string language = "en";    ///< Of a chart: "en" or "ja".
    std::string by;                 ///< A column by which the changes of a re-plan are split into work lists.
    std::vector<NamedPlace> places; ///< Names for the picture of a map. Earlier ones come first where room is short.
};

/// Writes a map, its failing zone or tables of a result, in the format that the output's ending names. Gives a few
/// words on what was written.
std::string export_result(const std::filesystem::path& result, const std::filesystem::path& output,
                          const ExportOptions& options = {});

} // namespace rikaku
