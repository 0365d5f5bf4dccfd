#include "rikaku/terrain/open_raster.hpp"

#include "rikaku/gis/archive.hpp"
#include "rikaku/gis/gsi_gml.hpp"
#include "rikaku/gis/raster_names.hpp"

#include <fmt/format.h>

namespace rikaku {
namespace {

constexpr std::size_t most_packed_tiles = 50'000;

} // namespace

std::string whole_file(const std::filesystem::path& file, const std::string& gdal_name, std::size_t most_mib) {
    GByte* bytes = nullptr;
    vsi_l_offset size = 0;
    const bool is_read = VSIIngestFile(nullptr, gdal_name.c_str(), &bytes, &size, GIntBig(most_mib) << 20U) != 0;
    const std::unique_ptr<GByte, decltype(&VSIFree)> owner(bytes, VSIFree);
    if (!is_read) {
        throw InputError(
            fmt::format("{}: cannot read the file, or it is past the limit of {} MiB", file.string(), most_mib));
    }
    return {bytes, bytes + size};
}

std::string gdal_name_of(const std::filesystem::path& file, const std::string& member) {
    if (member.empty()) {
        return has_ending(file.string(), ".gz") ? "/vsigzip/" + file.string() : file.string();
    }
    const std::string outer = fmt::format("/vsizip/{{{}}}/", file.string());
    const std::size_t end = member.find(".zip/");
    if (end != std::string::npos && has_gsi_name(member.substr(0, end + 4), ".zip")) {
        return fmt::format("/vsizip/{{{}{}}}/{}", outer, member.substr(0, end + 4), member.substr(end + 5));
    }
    return outer + member;
}

std::vector<std::string> raster_members(const std::filesystem::path& file) {
    if (!has_ending(file.string(), ".zip")) {
        return {""};
    }
    const GdalScope gdal;
    const Archive archive(file);
    std::vector<std::string> members;
    for (const std::string& name : archive.members()) {
        if (is_raster_name(name)) {
            members.push_back(name);
        } else if (name.ends_with(".zip") && has_gsi_name(name, ".zip")) {
            // GSI's download service packs several of its zip files into one more.
            const CPLStringList inner(VSIReadDirRecursive(gdal_name_of(file, name + "/").c_str()));
            if (inner.empty() || members.size() + inner.size() > most_packed_tiles) {
                throw InputError(fmt::format(
                    "{}: its member {} is damaged, or holds too many tiles; unpack the archive", file.string(), name));
            }
            for (int i = 0; i < inner.size(); ++i) {
                if (has_gsi_name(inner[i], ".xml")) {
                    members.push_back(name + "/" + inner[i]);
                }
            }
        }
    }
    if (members.empty()) {
        throw InputError(file.string() +
                         ": the archive holds no raster; one inside a further archive must be unpacked");
    }
    std::ranges::sort(members);
    return members;
}

GDALDatasetUniquePtr open_any_raster(const std::filesystem::path& file, const std::string& gdal_name,
                                     bool with_values) {
    const bool is_xml = has_ending(gdal_name, ".xml") || has_ending(gdal_name, ".gml");
    if (!is_xml || (!has_gsi_name(gdal_name, ".xml") &&
                    GDALIdentifyDriverEx(gdal_name.c_str(), GDAL_OF_RASTER, nullptr, nullptr) != nullptr)) {
        return open_raster(file, gdal_name);
    }
    GmlTile tile = parse_gsi_gml(whole_file(file, gdal_name, most_gml_mib), file.string(), with_values);
    GDALDatasetUniquePtr dataset(driver_named("MEM").Create("", tile.columns, tile.rows, 1, GDT_Float32, nullptr));
    GdalScope::check(dataset != nullptr);
    const Bounds& box = tile.bounds;
    std::array<double, 6> geotransform{box.west, (box.east - box.west) / tile.columns, 0, box.north,
                                       0,        (box.south - box.north) / tile.rows};
    const OGRSpatialReference reference = wgs84_reference(); // PROJ takes the JGD datums for WGS 84 too.
    dataset->SetGeoTransform(geotransform.data());
    dataset->SetSpatialRef(&reference);
    GDALRasterBand& band = *dataset->GetRasterBand(1);
    band.SetNoDataValue(gml_no_data_m);
    band.SetUnitType("m");
    GdalScope::check(!with_values || band.RasterIO(GF_Write, 0, 0, tile.columns, tile.rows, tile.heights_m.data(),
                                                   tile.columns, tile.rows, GDT_Float32, 0, 0, nullptr) == CE_None);
    return dataset;
}

} // namespace rikaku
