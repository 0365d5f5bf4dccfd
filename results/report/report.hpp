#pragma once

#include "rikaku/kernels/geodesy/named_place.hpp"

#include <filesystem>
#include <string>
#include <vector>

namespace rikaku {

struct ReportOptions {
    std::string language = "en";    ///< Or "ja".
    std::string credit;             ///< A line under the map, such as the terrain's source.
    std::vector<NamedPlace> places; ///< Names for the map. Earlier ones come first where room is short.
    /// Tiles that the reader's browser fetches: "gsi", or an address with {z}, {x} and {y}. It is empty for none.
    std::string base_map;
};

/// Writes any result as one HTML file. It needs no network, except for a base map. Throws InputError or MachineError.
void write_report(const std::filesystem::path& result, const std::filesystem::path& output,
                  const ReportOptions& options = {});

} // namespace rikaku
