#pragma once

#include "rikaku/scenarios/selection.hpp"
#include "rikaku/terrain/raster_set.hpp"

namespace rikaku {

struct InventedRow {
    LinkLabel label;
    LinkSpec link;
    int like; ///< The row whose equipment it has.
};

/// Invents hops like those with a selected end, as many as that share of them. A smaller share gives the first hops of
/// a larger one. Their ids begin with `prefix`. Throws InputError if no selected hop has both ends.
std::vector<InventedRow> invent_hops(const Scenario& scenario, const RasterSet& ground,
                                     const std::vector<LinkEnd>& ends, double percent, std::uint64_t seed,
                                     const std::string& prefix);

} // namespace rikaku
