#include "rikaku/gis/bundled_data.hpp"

#include <cpl_conv.h>
#include <dlfcn.h>
#include <gdal.h>
#include <link.h>
#include <ogr_srs_api.h>

#include <array>
#include <mutex>

namespace rikaku {
namespace {

/// The Python module, the shared library or the command that holds this code.
std::filesystem::path own_binary() {
    static const char anchor = 0;
    Dl_info info{};
    void* map = nullptr;
    const bool is_library =
        dladdr1(&anchor, &info, &map, RTLD_DL_LINKMAP) != 0 && *static_cast<link_map*>(map)->l_name != 0;
    std::error_code ignored;
    return std::filesystem::canonical(is_library ? info.dli_fname : "/proc/self/exe", ignored);
}

} // namespace

std::optional<std::filesystem::path> bundled_data(const std::string& name) {
    // In a wheel, the module and the command each lie in a folder of site-packages.
    const std::filesystem::path folder = own_binary().parent_path().parent_path() / "rikaku" / "bundled" / name;
    std::error_code ignored;
    return std::filesystem::is_directory(folder, ignored) ? std::optional(folder) : std::nullopt;
}

void start_gdal() {
    static std::once_flag once;
    std::call_once(once, [] {
        // The environment stays as it is, because other packages in the process may have a GDAL of their own.
        if (const auto folder = bundled_data("gdal")) {
            CPLSetConfigOption("GDAL_DATA", folder->c_str());
            CPLSetConfigOption("GDAL_DRIVER_PATH", "disable");
        }
        if (const auto folder = bundled_data("proj")) {
            const std::array<const char*, 2> paths{folder->c_str(), nullptr};
            OSRSetPROJSearchPaths(paths.data());
        }
        GDALAllRegister();
    });
}

} // namespace rikaku
