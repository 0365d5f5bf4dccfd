#pragma once

#include "rikaku/gis/bundled_data.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/kernels/grid/bounds.hpp"

#include <cpl_error.h>
#include <gdal_priv.h>

#include <array>
#include <atomic>
#include <filesystem>
#include <string>
#include <vector>

namespace rikaku {

/// While one of these lives, GDAL is ready and keeps this thread's messages for `last_message`.
class GdalScope {
public:
    GdalScope() {
        start_gdal();
        CPLErrorReset();
    }

    static std::string last_message() { return CPLGetLastErrorMsg(); }

    /// For a step of writing, which bad input cannot have caused.
    static void check(bool succeeded) {
        if (!succeeded) {
            throw MachineError("GDAL failed to write: " + last_message());
        }
    }

private:
    CPLErrorHandlerPusher quiet_{CPLQuietErrorHandler};
};

/// `name` is GDAL's for the file, which differs inside an archive.
inline GDALDatasetUniquePtr open_raster(const std::filesystem::path& file, const std::string& name) {
    GDALDatasetUniquePtr dataset(GDALDataset::Open(name.c_str(), GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR));
    if (!dataset) {
        throw InputError(file.string() + ": GDAL cannot open it as a raster: " + GdalScope::last_message());
    }
    if (dataset->GetRasterCount() == 0) {
        throw InputError(file.string() + ": it has no band of its own; extract one with gdal_translate");
    }
    return dataset;
}

/// GDAL's description of a frame.
inline std::array<double, 6> geotransform_of(const GridFrame& frame) {
    const Bounds edges = bounds_of(frame);
    return {edges.west, 1 / frame.columns_per_deg, 0, edges.north, 0, -1 / frame.rows_per_deg};
}

/// A file in GDAL's memory, which is gone at the end of its scope.
class MemoryFile {
public:
    explicit MemoryFile(const std::string& extension) {
        static std::atomic<int> count = 0;
        name_ = "/vsimem/rikaku-" + std::to_string(++count) + extension;
    }
    /// For reading. The bytes must outlive it.
    MemoryFile(const std::string& extension, const std::string& bytes) : MemoryFile(extension) {
        VSIFCloseL(VSIFileFromMemBuffer(name(), reinterpret_cast<GByte*>(const_cast<char*>(bytes.data())), bytes.size(),
                                        FALSE));
    }
    MemoryFile(const MemoryFile&) = delete;
    MemoryFile(MemoryFile&&) = delete;
    MemoryFile& operator=(const MemoryFile&) = delete;
    MemoryFile& operator=(MemoryFile&&) = delete;
    ~MemoryFile() { VSIUnlink(name()); }

    const char* name() const { return name_.c_str(); }

    /// Call it when the dataset is closed. Throws MachineError if GDAL failed on the way.
    std::string bytes() const {
        vsi_l_offset size = 0;
        const GByte* const data = VSIGetMemFileBuffer(name(), &size, FALSE);
        GdalScope::check(data != nullptr && CPLGetLastErrorType() != CE_Failure);
        return {data, data + size};
    }

private:
    std::string name_;
};

inline GDALDriver& driver_named(const char* name) {
    GDALDriver* const driver = GetGDALDriverManager()->GetDriverByName(name);
    if (driver == nullptr) {
        throw MachineError(std::string("this GDAL has no ") + name + " driver");
    }
    return *driver;
}

/// Each is "NAME=VALUE".
inline CPLStringList gdal_options(const std::vector<const char*>& options) {
    CPLStringList list;
    for (const char* option : options) {
        list.AddString(option);
    }
    return list;
}

/// WGS 84, with longitude as x.
inline OGRSpatialReference wgs84_reference() {
    start_gdal();
    OGRSpatialReference reference;
    reference.SetWellKnownGeogCS("WGS84");
    reference.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
    return reference;
}

} // namespace rikaku
