#pragma once

#include "rikaku/host/runtime/scratch_folder.hpp"

#include <array>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace rikaku::test {

namespace fs = std::filesystem;

/// Whether the reference data lie beside the checkout. If not, the test is skipped, or fails if
/// RIKAKU_REQUIRE_SHARED is set.
bool has_shared_data(const std::string& relative);
fs::path shared_file(const std::string& relative);

/// A row of a plain reference table. It is read without the product's own reader.
struct CsvRow {
    std::vector<std::string> cells;
    std::map<std::string, std::string> named;

    double operator[](const std::string& column) const { return std::stod(named.at(column)); }
};

std::vector<CsvRow> read_csv(const fs::path& file);
std::string read_bytes(const fs::path& file);

struct RasterSpec {
    std::array<double, 6> geotransform;
    int columns;
    int rows;
    /// From the map coordinates of a cell's centre.
    std::function<double(double x, double y)> value;
    std::optional<double> no_data;
    int epsg = 4326; ///< 0 for none.
};

/// A square latitude/longitude raster of cells of 0.01 degrees.
RasterSpec degree_raster(double south, double west, double side_deg,
                         std::function<double(double lon, double lat)> value);

class Folder : public ScratchFolder {
public:
    fs::path write(const std::string& name, const std::string& bytes) const;
    fs::path write(const std::string& name, const RasterSpec& raster) const;
};

} // namespace rikaku::test
