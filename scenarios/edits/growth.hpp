#pragma once

#include "rikaku/scenarios/selection.hpp"

namespace rikaku {

/// Says what is wrong with a station of that name at a place. It gives nothing if the terrain covers the place.
using GroundCheck = std::function<std::string(const std::string& who, LatLon place)>;

struct InventedRow {
    LinkLabel label;
    LinkSpec link;
    int like; ///< The row whose equipment it has.
};

/// Invents hops like those with a selected end, as many as that share of them. A smaller share gives the first hops of
/// a larger one. Their ids begin with `prefix`. Throws InputError if no selected hop has both ends.
std::vector<InventedRow> invent_hops(const Scenario& scenario, const GroundCheck& ground,
                                     const std::vector<LinkEnd>& ends, double percent, std::uint64_t seed,
                                     const std::string& prefix);

} // namespace rikaku
