#include "rikaku/gis/gdal_support.hpp"
#include "rikaku/terrain/mosaic.hpp"
#include "rikaku/terrain/open_raster.hpp"
#include "rikaku/terrain/raster.hpp"

#include <fmt/format.h>
#include <gdal_alg.h>
#include <gdalwarper.h>

#include <algorithm>
#include <cstring>
#include <numeric>

namespace rikaku {
namespace {

/// Cell centres that are nearer than this share of a cell are the same.
constexpr double alignment_tolerance = 0.01;
constexpr double warp_error_cells = 0.01;

/// Elevation files often use these for voids without saying so.
constexpr std::array<float, 3> customary_voids{-32768, -32767, -9999};

/// Keeps the customary voids out of the warper's sums. It knows only the one that the file declares.
CPLErr mask_voids(void* warp_kernel, void* /*unused*/) {
    GDALWarpKernel& kernel = *static_cast<GDALWarpKernel*>(warp_kernel);
    const auto* const cells = reinterpret_cast<const float*>(kernel.papabySrcImage[0]);
    const std::size_t count = std::size_t(kernel.nSrcXSize) * kernel.nSrcYSize;
    for (std::size_t i = 0; i < count; ++i) {
        if (abs(cells[i]) < -void_cell &&
            (cells[i] > customary_voids[2] || std::ranges::count(customary_voids, cells[i]) == 0)) {
            continue;
        }
        if (kernel.panUnifiedSrcValid == nullptr) { // The warper frees it.
            const std::size_t bytes = ((count + WARP_EXTRA_ELTS) / 32 + 1) * sizeof(GUInt32);
            kernel.panUnifiedSrcValid = static_cast<GUInt32*>(std::memset(CPLMalloc(bytes), 0xFF, bytes));
        }
        kernel.panUnifiedSrcValid[i / 32] &= ~(1U << (i % 32));
    }
    return CE_None;
}

using Transformer = std::unique_ptr<void, decltype(&GDALDestroyTransformer)>;

} // namespace

RasterReader::RasterReader(const Raster& raster) : raster_(&raster) {
    const GdalScope gdal;
    dataset_ = open_any_raster(raster.file(), raster.gdal_name_, true);
    int declared = 0;
    const double value = dataset_->GetRasterBand(1)->GetNoDataValue(&declared);
    if (declared != 0) {
        no_data_ = value;
    }
}

std::vector<float> RasterReader::read(const GridFrame& window, double lon_shift_deg, Resampling resampling) {
    const GdalScope gdal;
    GridFrame local = window;
    local.first_centre.lon_deg -= lon_shift_deg;
    std::vector<float> cells(std::size_t(window.columns) * window.rows, outside_cell);
    if (!copy_if_aligned(local, cells)) {
        warp(local, resampling, cells);
    }
    to_values(cells);
    return cells;
}

void RasterReader::forget() { dataset_->FlushCache(false); }

std::optional<std::pair<int, int>> RasterReader::corner_of(const GridFrame& window) const {
    const GridFrame& own = raster_->lattice();
    const LatLon first = window.first_centre;
    const LatLon last = window.place_of(window.columns, window.rows);
    const double west = std::round(own.column_of(first.lon_deg));
    const double north = std::round(own.row_of(first.lat_deg));
    const double misfit = std::max({abs(own.column_of(first.lon_deg) - west), abs(own.row_of(first.lat_deg) - north),
                                    abs(own.column_of(last.lon_deg) - west - window.columns),
                                    abs(own.row_of(last.lat_deg) - north - window.rows)});
    if (raster_->from_wgs84_ || misfit > alignment_tolerance) {
        return std::nullopt;
    }
    return std::pair(to_int(west), to_int(north));
}

std::string RasterReader::small_block(const GridFrame& window, double lon_shift_deg) {
    constexpr int most_bytes = 1024;
    const GdalScope gdal;
    GridFrame local = window;
    local.first_centre.lon_deg -= lon_shift_deg;
    const auto [west, north] = corner_of(local).value_or(std::pair(-1, -1));
    GDALRasterBand& band = *dataset_->GetRasterBand(1);
    std::pair<int, int> block;
    band.GetBlockSize(&block.first, &block.second);
    if (block != std::pair(window.columns, window.rows) || west < 0 || north < 0 || west % window.columns != 0 ||
        north % window.rows != 0 || west + window.columns > raster_->columns_ || north + window.rows > raster_->rows_ ||
        raster_->gdal_name_ != raster_->file().string() || (band.GetMaskFlags() & GMF_PER_DATASET) != 0) {
        return {};
    }
    const auto figure = [&](std::string_view name) -> std::int64_t {
        const std::string key = fmt::format("BLOCK_{}_{}_{}", name, west / window.columns, north / window.rows);
        const char* const text = band.GetMetadataItem(key.c_str(), "TIFF");
        return text == nullptr ? 0 : CPLAtoGIntBig(text);
    };
    const std::int64_t size = figure("SIZE");
    if (size <= 0 || size > most_bytes || std::string_view(dataset_->GetDriverName()) != "GTiff") {
        return {};
    }
    if (!file_.is_open()) {
        file_.open(raster_->file(), std::ios::binary);
    }
    std::string bytes(size, '\0');
    return file_.seekg(figure("OFFSET")).read(bytes.data(), size) ? bytes : "";
}

bool RasterReader::copy_if_aligned(const GridFrame& window, std::vector<float>& cells) {
    const std::optional<std::pair<int, int>> corner = corner_of(window);
    if (!corner) {
        return false;
    }
    const GridFrame& own = raster_->lattice();
    const auto [west, north] = *corner;
    const Range columns{max(0, west), min(own.columns, west + window.columns)};
    const Range rows{max(0, north), min(own.rows, north + window.rows)};
    if (columns.size() <= 0 || rows.size() <= 0) {
        return true;
    }
    const std::size_t start = std::size_t(rows.first - north) * window.columns + (columns.first - west);
    const auto copy = [&](GDALRasterBand& band, std::vector<float>& into) {
        if (band.RasterIO(GF_Read, columns.first, rows.first, columns.size(), rows.size(), &into[start], columns.size(),
                          rows.size(), GDT_Float32, 0, GSpacing{window.columns} * GSpacing{sizeof(float)},
                          nullptr) != CE_None) {
            fail();
        }
    };
    GDALRasterBand& band = *dataset_->GetRasterBand(1);
    copy(band, cells);
    if ((band.GetMaskFlags() & GMF_PER_DATASET) != 0) {
        std::vector<float> mask(cells.size(), 1);
        copy(*band.GetMaskBand(), mask);
        std::ranges::transform(cells, mask, cells.begin(),
                               [](float cell, float valid) { return valid == 0 ? void_cell : cell; });
    }
    return true;
}

void RasterReader::warp(const GridFrame& window, Resampling resampling, std::vector<float>& cells) {
    const GDALDatasetUniquePtr target(
        driver_named("MEM").Create("", window.columns, window.rows, 1, GDT_Float32, nullptr));
    std::array<double, 6> geotransform = geotransform_of(window);
    const OGRSpatialReference reference = raster_->from_wgs84_ ? wgs84_reference() : *dataset_->GetSpatialRef();
    target->SetGeoTransform(geotransform.data());
    target->SetSpatialRef(&reference);
    const Transformer exact(GDALCreateGenImgProjTransformer2(dataset_.get(), target.get(), nullptr),
                            GDALDestroyTransformer);
    if (!exact) {
        fail();
    }
    const Transformer quick(GDALCreateApproxTransformer(GDALGenImgProjTransform, exact.get(), warp_error_cells),
                            GDALDestroyTransformer);

    const std::unique_ptr<GDALWarpOptions, decltype(&GDALDestroyWarpOptions)> options(GDALCreateWarpOptions(),
                                                                                      GDALDestroyWarpOptions);
    options->hSrcDS = dataset_.get();
    options->hDstDS = target.get();
    options->eResampleAlg = resampling == Resampling::bilinear ? GRA_Bilinear : GRA_NearestNeighbour;
    options->eWorkingDataType = GDT_Float32;
    options->pfnTransformer = GDALApproxTransform;
    options->pTransformerArg = quick.get();
    GDALWarpInitDefaultBandMapping(options.get(), 1);
    GDALRasterBand& band = *dataset_->GetRasterBand(1);
    if (no_data_ && (band.GetMaskFlags() & GMF_PER_DATASET) == 0) {
        GDALWarpInitSrcNoDataReal(options.get(), *no_data_);
    }
    options->pfnPreWarpChunkProcessor = mask_voids;
    const auto set = [&](const char* name, const std::string& value) {
        options->papszWarpOptions = CSLSetNameValue(options->papszWarpOptions, name, value.c_str());
    };
    // GDAL would otherwise choose the filter's width anew for each window, and leave seams between them.
    set("XSCALE", fmt::to_string(window.columns_per_deg / raster_->lattice().columns_per_deg));
    set("YSCALE", fmt::to_string(window.rows_per_deg / raster_->lattice().rows_per_deg));
    set("INIT_DEST", fmt::format("{:.0f}", outside_cell));
    set("ERROR_OUT_IF_EMPTY_SOURCE_WINDOW", "FALSE");
    GDALWarpOperation operation;
    if (operation.Initialize(options.get()) != CE_None ||
        operation.ChunkAndWarpImage(0, 0, window.columns, window.rows) != CE_None ||
        target->GetRasterBand(1)->RasterIO(GF_Read, 0, 0, window.columns, window.rows, cells.data(), window.columns,
                                           window.rows, GDT_Float32, 0, 0, nullptr) != CE_None) {
        fail();
    }

    // A cell that the warper left alone is a void if it lies inside the raster.
    std::vector<double> x(window.columns);
    std::vector<int> placed(window.columns);
    for (int row = 0; row < window.rows; ++row) {
        std::iota(x.begin(), x.end(), 0.5);
        std::vector<double> y(window.columns, row + 0.5);
        std::vector<double> z(window.columns);
        GDALApproxTransform(quick.get(), TRUE, window.columns, x.data(), y.data(), z.data(), placed.data());
        for (int column = 0; column < window.columns; ++column) {
            float& cell = cells[std::size_t(row) * window.columns + column];
            const bool inside =
                x[column] > 0 && y[column] > 0 && x[column] < raster_->columns_ && y[column] < raster_->rows_;
            cell = cell == outside_cell && placed[column] != 0 && inside ? void_cell : cell;
        }
    }
}

void RasterReader::to_values(std::vector<float>& cells) const {
    GDALRasterBand& band = *dataset_->GetRasterBand(1);
    const double unit_m = raster_->metres_per_unit_;
    const auto scale = float(band.GetScale() * unit_m);
    const auto offset = float(band.GetOffset() * unit_m);
    const float no_data = no_data_ && abs(*no_data_) < 1e30 ? float(*no_data_) : void_cell;
    const bool is_plain = scale == 1 && offset == 0;
    int odd = 0;
    for (const float cell : cells) {
        odd += int(!(cell > customary_voids[2])) | int(cell > -void_cell) | int(cell == no_data);
    }
    if (is_plain && odd == 0) {
        return;
    }
    // One choice after another, without branches, so that the compiler vectorises it.
    for (float& cell : cells) {
        const float raw = cell;
        float value = abs(raw) < -void_cell ? raw * scale + offset : void_cell;
        for (const float mark : {no_data, customary_voids[0], customary_voids[1], customary_voids[2]}) {
            value = raw == mark ? void_cell : value;
        }
        cell = raw == outside_cell ? outside_cell : value;
    }
}

void RasterReader::fail() const {
    throw InputError(fmt::format("{}: cannot read the raster, which may be damaged or cut short: {}",
                                 raster_->file().string(), GdalScope::last_message()));
}

} // namespace rikaku
