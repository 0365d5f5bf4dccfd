#pragma once

#include "rikaku/kernels/grid/bounds.hpp"

#include <memory>
#include <optional>
#include <string>

class OGRCoordinateTransformation;

namespace rikaku {

/// A coordinate system in which places are given. Not for several threads at once.
class Datum {
public:
    /// WGS 84.
    Datum() = default;
    /// From an EPSG code, WKT or PROJ text. Throws InputError, whose message goes on from the name.
    explicit Datum(const std::string& name);

    bool is_wgs84() const { return to_wgs84_ == nullptr; }
    /// Otherwise its coordinates are a northing and an easting.
    bool has_degrees() const { return has_degrees_; }
    /// Nothing for a place far outside the area that the system is meant for.
    std::optional<LatLon> to_wgs84(double north, double east) const;

private:
    std::shared_ptr<OGRCoordinateTransformation> to_wgs84_;
    bool has_degrees_ = true;
    Bounds area_{-90, -180, 90, 180};
};

} // namespace rikaku
