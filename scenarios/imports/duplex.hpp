#pragma once

#include "rikaku/scenarios/imports/register_rows.hpp"

namespace rikaku {

/// Gives the rows between the same two sites one group, and the two directions of each duplex channel one hop. Adds
/// the channel plans that those hops imply, and the counts of hops and groups, to `imported`.
void pair_directions(std::vector<RegisterRow>& rows, ImportedLinks& imported);

} // namespace rikaku
