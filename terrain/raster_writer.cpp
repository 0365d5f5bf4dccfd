#include "rikaku/terrain/raster_writer.hpp"

#include "rikaku/terrain/gdal_support.hpp"
#include "rikaku/terrain/raster.hpp"

#include <fmt/format.h>

namespace rikaku {

std::string geotiff_bytes(const GridFrame& frame, std::vector<float> cells, const std::string& description) {
    const GdalScope gdal;
    const std::string name = fmt::format("/vsimem/rikaku-{}.tif", fmt::ptr(cells.data()));
    const std::array<const char*, 3> options{"TILED=YES", "COMPRESS=DEFLATE", nullptr};
    GDALDatasetUniquePtr dataset(GetGDALDriverManager()->GetDriverByName("GTiff")->Create(
        name.c_str(), frame.columns, frame.rows, 1, GDT_Float32,
        const_cast<char**>(options.data()))); // NOLINT: GDAL 3.6
    std::array<double, 6> geotransform = geotransform_of(frame);
    const OGRSpatialReference reference = wgs84_reference();
    const bool written =
        dataset && dataset->SetGeoTransform(geotransform.data()) == CE_None &&
        dataset->SetSpatialRef(&reference) == CE_None &&
        dataset->SetMetadataItem("TIFFTAG_IMAGEDESCRIPTION", description.c_str()) == CE_None &&
        dataset->GetRasterBand(1)->RasterIO(GF_Write, 0, 0, frame.columns, frame.rows, cells.data(), frame.columns,
                                            frame.rows, GDT_Float32, 0, 0, nullptr) == CE_None;
    dataset.reset();
    vsi_l_offset size = 0;
    const std::unique_ptr<GByte, decltype(&VSIFree)> bytes(VSIGetMemFileBuffer(name.c_str(), &size, TRUE), VSIFree);
    if (!written || !bytes || CPLGetLastErrorType() == CE_Failure) {
        throw MachineError("cannot make a GeoTIFF: " + GdalScope::last_message());
    }
    return {bytes.get(), bytes.get() + size};
}

} // namespace rikaku
