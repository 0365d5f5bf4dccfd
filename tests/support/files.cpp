#include "support/files.hpp"

#include "support/catch.hpp"

#include <gdal_priv.h>

#include <cmath>
#include <fstream>
#include <sstream>

namespace rikaku::test {
namespace {

std::vector<std::string> split(const std::string& line) {
    std::vector<std::string> cells;
    std::istringstream stream(line.substr(0, line.find_last_not_of(" \r") + 1));
    for (std::string cell; std::getline(stream, cell, ',');) {
        cells.push_back(cell);
    }
    return cells;
}

} // namespace

fs::path shared_file(const std::string& relative) { return fs::path(RIKAKU_SHARED_DIR) / relative; }

bool has_shared_data(const std::string& relative) {
    if (fs::exists(shared_file(relative))) {
        return true;
    }
    if (std::getenv("RIKAKU_REQUIRE_SHARED") != nullptr) { // NOLINT(concurrency-mt-unsafe)
        FAIL("the reference data are required, but are not at " RIKAKU_SHARED_DIR);
    }
    skip("it needs ../shared/" + relative + "; see docs/testing.md");
    return false;
}

std::vector<CsvRow> read_csv(const fs::path& file) {
    std::ifstream stream(file);
    std::string line;
    std::getline(stream, line);
    const std::vector<std::string> header = split(line);
    std::vector<CsvRow> rows;
    while (std::getline(stream, line)) {
        CsvRow row{split(line), {}};
        for (std::size_t i = 0; i < std::min(header.size(), row.cells.size()); ++i) {
            row.named[header[i]] = row.cells[i];
        }
        if (!row.cells.empty()) {
            rows.push_back(std::move(row));
        }
    }
    return rows;
}

std::string read_bytes(const fs::path& file) {
    std::ostringstream bytes;
    bytes << std::ifstream(file, std::ios::binary).rdbuf();
    return bytes.str();
}

RasterSpec degree_raster(double south, double west, double side_deg, std::function<double(double, double)> value) {
    const auto cells = static_cast<int>(std::lround(side_deg * 100));
    return {{west, 0.01, 0, south + side_deg, 0, -0.01}, cells, cells, std::move(value)};
}

fs::path Folder::write(const std::string& name, const std::string& bytes) const {
    fs::create_directories((path() / name).parent_path());
    std::ofstream(path() / name, std::ios::binary) << bytes;
    return path() / name;
}

fs::path Folder::write(const std::string& name, const RasterSpec& raster) const {
    GDALAllRegister();
    fs::path file = path() / name;
    fs::create_directories(file.parent_path());
    const GDALDatasetUniquePtr dataset(GetGDALDriverManager()->GetDriverByName("GTiff")->Create(
        file.c_str(), raster.columns, raster.rows, 1, GDT_Float32, nullptr));
    std::array<double, 6> transform = raster.geotransform;
    dataset->SetGeoTransform(transform.data());
    if (raster.epsg != 0) {
        OGRSpatialReference reference;
        reference.importFromEPSG(raster.epsg);
        dataset->SetSpatialRef(&reference);
    }
    if (raster.no_data) {
        dataset->GetRasterBand(1)->SetNoDataValue(*raster.no_data);
    }
    std::vector<float> cells;
    for (int row = 0; row < raster.rows; ++row) {
        for (int column = 0; column < raster.columns; ++column) {
            cells.push_back(float(
                raster.value(transform[0] + (column + 0.5) * transform[1], transform[3] + (row + 0.5) * transform[5])));
        }
    }
    REQUIRE(dataset->GetRasterBand(1)->RasterIO(GF_Write, 0, 0, raster.columns, raster.rows, cells.data(),
                                                raster.columns, raster.rows, GDT_Float32, 0, 0, nullptr) == CE_None);
    return file;
}

} // namespace rikaku::test
