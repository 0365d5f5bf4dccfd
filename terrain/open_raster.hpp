#pragma once

#include "rikaku/gis/gdal_support.hpp"

namespace rikaku {

/// The bytes behind one of GDAL's names. Throws InputError, which names `file`.
std::string whole_file(const std::filesystem::path& file, const std::string& gdal_name, std::size_t most_mib);

/// GDAL's name for a file, or for a member of a zip file. A member of a further zip file is "inner.zip/member".
std::string gdal_name_of(const std::filesystem::path& file, const std::string& member);

/// The rasters in a zip file, in order. For any other file it is one empty name. Throws InputError if there are none.
std::vector<std::string> raster_members(const std::filesystem::path& file);

/// Opens a raster, which may also be one of GSI's GML tiles. Such a tile is left empty unless `with_values` is set.
GDALDatasetUniquePtr open_any_raster(const std::filesystem::path& file, const std::string& gdal_name, bool with_values);

} // namespace rikaku
