#include "rikaku/results/export/map_raster.hpp"

#include "rikaku/results/map_result.hpp"
#include "rikaku/results/pending_file.hpp"

#include <gdal_vrt.h>

namespace rikaku {

class LayerDataset::Band final : public GDALRasterBand {
public:
    Band(LayerDataset& owner, MapLayer layer, std::function<float(float)> convert)
        : owner_(&owner), layer_(std::move(layer)), convert_(std::move(convert)) {
        eDataType = GDT_Float32;
        nBlockXSize = nBlockYSize = map_tile_size;
    }

protected:
    CPLErr IReadBlock(int across, int down, void* block) override {
        const Range columns{across * map_tile_size, min((across + 1) * map_tile_size, layer_.frame.columns)};
        const Range rows{down * map_tile_size, min((down + 1) * map_tile_size, layer_.frame.rows)};
        try {
            const std::vector<float> cells = layer_.window(rows, columns);
            for (std::size_t i = 0; i < cells.size(); ++i) {
                static_cast<float*>(block)[i / columns.size() * map_tile_size + i % columns.size()] =
                    convert_(cells[i]);
            }
            return CE_None;
        } catch (const std::exception&) {
            owner_->failure_ = std::current_exception();
            return CE_Failure;
        }
    }

private:
    LayerDataset* owner_;
    MapLayer layer_;
    std::function<float(float)> convert_;
};

LayerDataset::LayerDataset(const MapLayer& layer, std::function<float(float)> convert) {
    nRasterXSize = layer.frame.columns;
    nRasterYSize = layer.frame.rows;
    SetBand(1, new Band(*this, layer, std::move(convert))); // GDAL takes it over.
}

void LayerDataset::rethrow_failure() const {
    if (failure_) {
        std::rethrow_exception(failure_);
    }
}

GDALDatasetUniquePtr georeferenced(LayerDataset& cells, const MapLayer& layer) {
    const int columns = layer.frame.columns;
    const int rows = layer.frame.rows;
    GDALDatasetUniquePtr raster(driver_named("VRT").Create("", columns, rows, 1, GDT_Float32, nullptr));
    GdalScope::check(raster != nullptr);
    std::array<double, 6> geotransform = geotransform_of(layer.frame);
    const OGRSpatialReference reference = wgs84_reference();
    raster->SetGeoTransform(geotransform.data());
    raster->SetSpatialRef(&reference);
    GdalScope::check(VRTAddSimpleSource(raster->GetRasterBand(1), cells.GetRasterBand(1), 0, 0, columns, rows, 0, 0,
                                        columns, rows, "near", VRT_NODATA_UNSET) == CE_None);
    return raster;
}

void write_cloud_optimised_geotiff(const MapLayer& layer, const std::filesystem::path& output) {
    const GdalScope gdal;
    LayerDataset cells(layer, std::identity());
    const GDALDatasetUniquePtr source = georeferenced(cells, layer);
    GDALRasterBand& band = *source->GetRasterBand(1);
    band.SetNoDataValue(std::nan(""));
    band.SetDescription(layer.attribute("long_name").c_str());
    band.SetUnitType(layer.attribute("units").c_str());

    PendingFile pending(output);
    // A mean of margins or of station numbers means nothing, so overviews pick cells.
    CPLStringList options =
        gdal_options({"COMPRESS=DEFLATE", "PREDICTOR=YES", "RESAMPLING=NEAREST", "BIGTIFF=IF_SAFER"});
    const bool made = GDALDatasetUniquePtr(driver_named("COG").CreateCopy(pending.path().c_str(), source.get(), FALSE,
                                                                          options.List(), nullptr, nullptr)) != nullptr;
    cells.rethrow_failure();
    if (!made || CPLGetLastErrorType() == CE_Failure) {
        throw MachineError(output.string() +
                           ": cannot write the GeoTIFF; the disk may be full. GDAL says: " + GdalScope::last_message());
    }
    pending.commit();
}

} // namespace rikaku
