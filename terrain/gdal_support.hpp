#pragma once

#include "rikaku/kernels/base/errors.hpp"

#include <cpl_error.h>
#include <gdal_priv.h>

#include <filesystem>
#include <mutex>
#include <string>

namespace rikaku {

/// While one of these lives, GDAL is ready and keeps this thread's messages for `last_message`.
class GdalScope {
public:
    GdalScope() {
        static std::once_flag once;
        std::call_once(once, GDALAllRegister);
        CPLErrorReset();
    }

    static std::string last_message() { return CPLGetLastErrorMsg(); }

private:
    CPLErrorHandlerPusher quiet_{CPLQuietErrorHandler};
};

inline GDALDatasetUniquePtr open_raster(const std::filesystem::path& file) {
    GDALDatasetUniquePtr dataset(GDALDataset::Open(file.c_str(), GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR));
    if (!dataset) {
        throw InputError(file.string() + ": GDAL cannot open it as a raster: " + GdalScope::last_message());
    }
    if (dataset->GetRasterCount() == 0) {
        throw InputError(file.string() + ": it has no band of its own; extract one with gdal_translate");
    }
    return dataset;
}

/// WGS 84, with longitude as x.
inline OGRSpatialReference wgs84_reference() {
    OGRSpatialReference reference;
    reference.SetWellKnownGeogCS("WGS84");
    reference.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
    return reference;
}

} // namespace rikaku
