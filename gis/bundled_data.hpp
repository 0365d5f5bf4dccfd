#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace rikaku {

/// A folder of data that a self-contained wheel brings with it: "proj", "gdal" or "fonts". Other builds have none.
std::optional<std::filesystem::path> bundled_data(const std::string& name);

/// Tells GDAL and PROJ where their data are, and registers GDAL's drivers. Only the first call does anything.
void start_gdal();

} // namespace rikaku
