#pragma once

// Margins in double precision, from every pair in scope. They share no code with the back ends' selecting and summing.

#include "rikaku/kernels/pairs/map_spec.hpp"
#include "rikaku/kernels/pairs/network.hpp"

namespace rikaku {

/// The margin of each receiver, by row.
std::vector<double> reference_margins_db(const NetworkSpec& spec, const Environment& environment);

/// The margin of a map's probe at each place, on its best channel.
std::vector<double> reference_margins_db(const NetworkSpec& spec, const Network& network, const MapSpec& map,
                                         const std::vector<LatLon>& places);

} // namespace rikaku
