#include "rikaku/terrain/raster.hpp"

#include "rikaku/gis/gdal_support.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/kernels/geodesy/geodesic.hpp"
#include "rikaku/terrain/open_raster.hpp"

#include <fmt/format.h>
#include <ogr_spatialref.h>

namespace rikaku {
namespace {

/// About a metre: a datum that moves places by less is taken for WGS 84.
constexpr double same_datum_deg = 1e-5;

std::shared_ptr<OGRCoordinateTransformation> transformation(const OGRSpatialReference& from,
                                                            const OGRSpatialReference& to) {
    return {OGRCreateCoordinateTransformation(&from, &to), OGRCoordinateTransformation::DestroyCT};
}

std::array<double, 2> apply(const std::array<double, 6>& transform, double x, double y) {
    return {transform[0] + transform[1] * x + transform[2] * y, transform[3] + transform[4] * x + transform[5] * y};
}

std::optional<double> metres_in(const char* unit) {
    constexpr std::array<std::pair<const char*, double>, 17> units{{{"m", 1},
                                                                    {"metre", 1},
                                                                    {"meter", 1},
                                                                    {"metres", 1},
                                                                    {"meters", 1},
                                                                    {"ft", 0.3048},
                                                                    {"foot", 0.3048},
                                                                    {"feet", 0.3048},
                                                                    {"US survey foot", 1200.0 / 3937},
                                                                    {"ftUS", 1200.0 / 3937},
                                                                    {"us-ft", 1200.0 / 3937},
                                                                    {"Foot_US", 1200.0 / 3937},
                                                                    {"dm", 0.1},
                                                                    {"decimetre", 0.1},
                                                                    {"cm", 0.01},
                                                                    {"centimetre", 0.01},
                                                                    {"mm", 0.001}}};
    const auto* const found = std::ranges::find_if(units, [&](const auto& known) { return EQUAL(unit, known.first); });
    return found == units.end() ? std::nullopt : std::optional(found->second);
}

/// The unit of the band, or else that of the vertical coordinate system.
std::optional<double> stated_unit_m(GDALDataset& dataset) {
    const OGRSpatialReference& reference = *dataset.GetSpatialRef();
    const std::optional<double> of_band = metres_in(dataset.GetRasterBand(1)->GetUnitType());
    return of_band || reference.IsVertical() == 0 ? of_band : reference.GetTargetLinearUnits("VERT_CS");
}

RasterNature nature_of(GDALDataset& dataset) {
    GDALRasterBand& band = *dataset.GetRasterBand(1);
    const OGRSpatialReference& reference = *dataset.GetSpatialRef();
    const bool holds_bytes = band.GetRasterDataType() == GDT_Byte;
    const char* const vertical = reference.IsVertical() != 0 ? reference.GetAttrValue("VERT_CS") : nullptr;
    return {.is_picture = holds_bytes && dataset.GetRasterCount() >= 3,
            .has_classes = (holds_bytes && band.GetColorTable() != nullptr) || band.GetCategoryNames() != nullptr,
            .holds_bytes = holds_bytes,
            .is_ellipsoidal = vertical != nullptr ? CPLString(vertical).ifind("ellipsoid") != std::string::npos
                                                  : reference.GetAxesCount() == 3};
}

} // namespace

Raster::Raster(std::filesystem::path file, const std::string& member, std::optional<double> metres_per_unit)
    : file_(std::move(file)), gdal_name_(gdal_name_of(file_, member)), sources_{file_} {
    file_ = member.empty() ? file_ : file_ / member;
    const GdalScope gdal;
    const GDALDatasetUniquePtr dataset = open_any_raster(file_, gdal_name_, false);
    check_size(*dataset);
    const CPLStringList files(dataset->GetFileList());
    sources_.insert(sources_.end(), files.List(), files.List() + files.size());
    columns_ = dataset->GetRasterXSize();
    rows_ = dataset->GetRasterYSize();
    if (dataset->GetGeoTransform(to_map_.data()) != CE_None ||
        GDALInvGeoTransform(to_map_.data(), to_pixel_.data()) == 0) {
        throw InputError(fmt::format("{}: the raster does not say where it is; georeference it, for example with "
                                     "gdal_translate -a_ullr",
                                     file_.string()));
    }
    if (dataset->GetSpatialRef() == nullptr) {
        throw InputError(fmt::format("{}: the raster names no coordinate system; give it one, for example with "
                                     "gdal_translate -a_srs EPSG:4326",
                                     file_.string()));
    }
    locate_by_transform(*dataset);
    nature_ = nature_of(*dataset);
    const std::optional<double> own_unit = stated_unit_m(*dataset);
    metres_per_unit_ = own_unit.value_or(metres_per_unit.value_or(1));
    const OGRSpatialReference& reference = *dataset->GetSpatialRef();
    may_hold_feet_ = !own_unit && !metres_per_unit && reference.IsProjected() != 0 &&
                     abs(reference.GetLinearUnits() - 0.3048) < 1e-3;
}

void Raster::check_size(GDALDataset& dataset) const {
    constexpr int most_cells_a_side = 10'000'000;
    constexpr double most_block_mib = 1024;
    if (max(dataset.GetRasterXSize(), dataset.GetRasterYSize()) > most_cells_a_side) {
        throw InputError(fmt::format(
            "{}: the raster has {} by {} cells, and the limit is {} a side; cut or coarsen it with gdalwarp",
            file_.string(), dataset.GetRasterXSize(), dataset.GetRasterYSize(), most_cells_a_side));
    }
    GDALRasterBand& band = *dataset.GetRasterBand(1);
    int width = 0;
    int height = 0;
    band.GetBlockSize(&width, &height);
    if (std::ldexp(double(width) * height * GDALGetDataTypeSizeBytes(band.GetRasterDataType()), -20) > most_block_mib) {
        throw InputError(
            fmt::format("{}: the raster is stored in blocks of {} by {} cells, and the limit for one is {} MiB; "
                        "rewrite it with gdal_translate -co TILED=YES",
                        file_.string(), width, height, most_block_mib));
    }
}

void Raster::locate_by_transform(GDALDataset& dataset) {
    const OGRSpatialReference& own = *dataset.GetSpatialRef();
    const auto to_wgs84 = transformation(own, wgs84_reference());
    const auto place_of = [&](double column, double row) -> std::optional<LatLon> {
        auto [x, y] = apply(to_map_, column, row);
        return to_wgs84 && to_wgs84->Transform(1, &x, &y) != 0 ? std::optional(LatLon{y, x}) : std::nullopt;
    };
    const std::optional<LatLon> centre = place_of(columns_ / 2.0, rows_ / 2.0);
    const std::optional<LatLon> beside = place_of(columns_ / 2.0 + 0.5, rows_ / 2.0);
    if (!centre || !beside || abs(centre->lat_deg) > 90) {
        throw InputError(fmt::format("{}: its coordinates cannot be turned into latitude and longitude; check its "
                                     "coordinate system with gdalinfo",
                                     file_.string()));
    }
    const auto [centre_x, centre_y] = apply(to_map_, columns_ / 2.0, rows_ / 2.0);
    const bool north_up = to_map_[1] > 0 && to_map_[2] == 0 && to_map_[4] == 0 && to_map_[5] < 0;
    if (own.IsGeographic() != 0 && north_up && abs(centre->lat_deg - centre_y) < same_datum_deg &&
        abs(unwrap_lon(centre->lon_deg, centre_x) - centre_x) < same_datum_deg) {
        const auto [x, y] = apply(to_map_, 0.5, 0.5);
        lattice_ = {{y, x}, 1 / to_map_[1], -1 / to_map_[5], columns_, rows_};
        bounds_ = bounds_of(lattice_);
        return;
    }

    from_wgs84_ = transformation(wgs84_reference(), own);
    constexpr int steps = 32;
    bounds_ = Bounds::empty();
    for (int down = 0; down <= steps; ++down) {
        for (int across = 0; across <= steps; ++across) {
            if (const auto place = place_of(columns_ * (double(across) / steps), rows_ * (double(down) / steps))) {
                bounds_.include({place->lat_deg, unwrap_lon(place->lon_deg, centre->lon_deg)});
            }
        }
    }
    // The edges may bow out between the points tried.
    bounds_ = bounds_.widened((bounds_.north - bounds_.south) * least_km_per_deg / 500);
    const Site site = make_site(*centre);
    const double cell_km = 2 * geodesic_between(site, make_site(*beside)).distance_km;
    lattice_ = {*centre, radians_per_degree / (cell_km * site.lon_rad_per_km),
                radians_per_degree / (cell_km * site.lat_rad_per_km), 1, 1};
}

bool Raster::covers(LatLon place) const {
    double x = unwrap_lon(place.lon_deg, bounds_.centre().lon_deg);
    double y = place.lat_deg;
    if (!bounds_.meets({y, x, y, x})) {
        return false;
    }
    if (!from_wgs84_) {
        return true;
    }
    const GdalScope gdal;
    if (from_wgs84_->Transform(1, &x, &y) == 0) {
        return false;
    }
    const auto [column, row] = apply(to_pixel_, x, y);
    return column >= 0 && row >= 0 && column <= columns_ && row <= rows_;
}

std::vector<double> Raster::shifts_to_meet(const Bounds& bounds) const {
    std::vector<double> shifts;
    for (const double shift_deg : {0.0, -360.0, 360.0}) {
        if (bounds_.shifted(shift_deg).meets(bounds)) {
            shifts.push_back(shift_deg);
        }
    }
    return shifts;
}

} // namespace rikaku
