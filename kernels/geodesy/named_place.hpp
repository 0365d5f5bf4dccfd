#pragma once

#include "rikaku/kernels/geodesy/site.hpp"

#include <string>

namespace rikaku {

/// A label for a picture.
struct NamedPlace {
    std::string name;
    LatLon place;
};

} // namespace rikaku
