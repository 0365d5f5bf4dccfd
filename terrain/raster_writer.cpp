#include "rikaku/terrain/raster_writer.hpp"

#include "rikaku/gis/gdal_support.hpp"

namespace rikaku {

std::string geotiff_bytes(const GridFrame& frame, std::vector<float> cells, const std::string& description) {
    const GdalScope gdal;
    const MemoryFile file(".tif");
    GDALDatasetUniquePtr dataset(driver_named("GTiff").Create(file.name(), frame.columns, frame.rows, 1, GDT_Float32,
                                                              gdal_options({"TILED=YES", "COMPRESS=DEFLATE"}).List()));
    std::array<double, 6> geotransform = geotransform_of(frame);
    const OGRSpatialReference reference = wgs84_reference();
    GdalScope::check(dataset && dataset->SetGeoTransform(geotransform.data()) == CE_None &&
                     dataset->SetSpatialRef(&reference) == CE_None &&
                     dataset->SetMetadataItem("TIFFTAG_IMAGEDESCRIPTION", description.c_str()) == CE_None &&
                     dataset->GetRasterBand(1)->RasterIO(GF_Write, 0, 0, frame.columns, frame.rows, cells.data(),
                                                         frame.columns, frame.rows, GDT_Float32, 0, 0,
                                                         nullptr) == CE_None);
    dataset.reset();
    return file.bytes();
}

} // namespace rikaku
