#pragma once

// The single-pair calculation in double precision, along GeographicLib's exact geodesic. It is slow, and
// it is what the back ends are held against.

#include "rikaku/kernels/pairs/budget.hpp"
#include "rikaku/kernels/profile/listed_profile.hpp"

namespace rikaku {

ListedProfile reference_profile(const Physics& physics, const Site& start, const Site& end);

ScannedPath<double> reference_path(const Physics& physics, const Transmitter& tx, const Receiver& rx);

} // namespace rikaku
