#pragma once

#include "rikaku/terrain/study_area.hpp"

#include <array>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

class GDALDataset;
class OGRCoordinateTransformation;

namespace rikaku {

enum class Resampling : std::uint8_t { bilinear, nearest };

/// What a raster file says about its values.
struct RasterNature {
    bool is_picture = false;  ///< It has three or more bands of bytes.
    bool has_classes = false; ///< Its bytes have a colour table, or its values have names.
    bool holds_bytes = false;
    bool is_ellipsoidal = false; ///< Its heights are above the ellipsoid.
};

/// A raster file's place on the Earth. Its first band holds the values.
class Raster {
public:
    /// Throws InputError if GDAL cannot open it, it does not say where it is, or it is past a limit. `member` names it
    /// inside a zip file. The unit is for values that state none.
    explicit Raster(std::filesystem::path file, const std::string& member = {},
                    std::optional<double> metres_per_unit = {});

    /// Whether its positions are in feet, and nothing says what its heights are in.
    bool may_hold_feet() const { return may_hold_feet_; }
    const RasterNature& nature() const { return nature_; }
    const std::filesystem::path& file() const { return file_; }
    /// Every file that GDAL reads for it.
    const std::vector<std::filesystem::path>& sources() const { return sources_; }
    double metres_per_unit() const { return metres_per_unit_; }
    const Bounds& bounds() const { return bounds_; }
    /// Its own grid if that is latitude and longitude; else one with cells of about the same size.
    const GridFrame& lattice() const { return lattice_; }

    /// Not for several threads at once.
    bool covers(LatLon place) const;

    /// The multiples of 360 degrees that, added to its longitudes, make it meet `bounds`.
    std::vector<double> shifts_to_meet(const Bounds& bounds) const;

    /// Whether its cells are read as they are, without a warp.
    bool is_on_own_lattice() const { return !from_wgs84_; }

private:
    friend class RasterReader;

    void check_size(GDALDataset& dataset) const;
    void locate_by_transform(GDALDataset& dataset);

    std::filesystem::path file_;
    std::string gdal_name_;
    std::vector<std::filesystem::path> sources_;
    double metres_per_unit_ = 1;
    bool may_hold_feet_ = false;
    RasterNature nature_;
    int columns_ = 0;
    int rows_ = 0;
    std::array<double, 6> to_map_{};
    std::array<double, 6> to_pixel_{};
    std::shared_ptr<OGRCoordinateTransformation> from_wgs84_; ///< Null if it is read on its own grid.
    Bounds bounds_;
    GridFrame lattice_;
};

/// An open raster, for one thread.
class RasterReader {
public:
    explicit RasterReader(const Raster& raster);

    /// The window's cells row by row, in metres if they are lengths: a value, `void_cell` or `outside_cell`.
    std::vector<float> read(const GridFrame& window, double lon_shift_deg, Resampling resampling);
    /// The bytes of the file's block that is this window, if that is packed into very few. Equal bytes mean equal
    /// cells. It is empty for any other window.
    std::string small_block(const GridFrame& window, double lon_shift_deg);
    /// Empties GDAL's cache of it.
    void forget();

private:
    /// The window's first column and row in the file, if its cells are those of the file.
    std::optional<std::pair<int, int>> corner_of(const GridFrame& window) const;
    bool copy_if_aligned(const GridFrame& window, std::vector<float>& cells);
    void warp(const GridFrame& window, Resampling resampling, std::vector<float>& cells);
    void to_values(std::vector<float>& cells) const;
    [[noreturn]] void fail() const;

    const Raster* raster_;
    std::shared_ptr<GDALDataset> dataset_;
    std::optional<double> no_data_;
    std::ifstream file_; ///< For `small_block`.
};

} // namespace rikaku
