#include "rikaku/gis/datum.hpp"

#include "rikaku/gis/gdal_support.hpp"

#include <ogr_spatialref.h>

namespace rikaku {
namespace {

/// A zone's grid is often used for its neighbours too.
constexpr double area_slack_km = 700;

} // namespace

Datum::Datum(const std::string& name) {
    const GdalScope gdal;
    OGRSpatialReference own;
    // With these limits, a name is never taken for a file or an address.
    if (own.SetFromUserInput(name.c_str(), OGRSpatialReference::SET_FROM_USER_INPUT_LIMITATIONS_get()) != OGRERR_NONE ||
        (own.IsGeographic() == 0 && own.IsProjected() == 0)) {
        throw InputError(R"(is not a known coordinate system; write a code such as "EPSG:4301", or "tokyo")");
    }
    own.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
    has_degrees_ = own.IsGeographic() != 0;
    const OGRSpatialReference wgs84 = wgs84_reference();
    if (own.IsSame(&wgs84) != 0) {
        return;
    }
    OGRCoordinateTransformationOptions options;
    options.SetBallparkAllowed(false); // That would ignore the shift between the datums.
    to_wgs84_.reset(OGRCreateCoordinateTransformation(&own, &wgs84, options),
                    [](OGRCoordinateTransformation* way) { OGRCoordinateTransformation::DestroyCT(way); });
    if (!to_wgs84_) {
        throw InputError("has no known shift to WGS 84; write it as PROJ text with +towgs84");
    }
    if (Bounds area; own.GetAreaOfUse(&area.west, &area.south, &area.east, &area.north, nullptr) && area.west >= -180) {
        area.east += area.east < area.west ? 360 : 0;
        area_ = area.widened(area_slack_km);
    }
}

std::optional<LatLon> Datum::to_wgs84(double north, double east) const {
    if (is_wgs84()) {
        return LatLon{north, east};
    }
    const GdalScope gdal;
    if (to_wgs84_->Transform(1, &east, &north) == 0 || !std::isfinite(north + east)) {
        return std::nullopt;
    }
    const double lon_deg = unwrap_lon(east, area_.centre().lon_deg);
    return area_.meets({north, lon_deg, north, lon_deg}) ? std::optional(LatLon{north, east}) : std::nullopt;
}

} // namespace rikaku
