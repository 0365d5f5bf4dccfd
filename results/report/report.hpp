#pragma once

#include <filesystem>
#include <string>

namespace rikaku {

struct ReportOptions {
    std::string language = "en"; ///< Or "ja".
    std::string credit;          ///< A line under the map, such as the terrain's source.
};

/// Writes any result as one HTML file that needs no network. Throws InputError or MachineError.
void write_report(const std::filesystem::path& result, const std::filesystem::path& output,
                  const ReportOptions& options = {});

} // namespace rikaku
