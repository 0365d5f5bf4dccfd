#pragma once

#include "rikaku/kernels/base/lottery.hpp"
#include "rikaku/scenarios/scenario.hpp"

#include <cstdint>

namespace rikaku {

/// One end of one link.
struct LinkEnd {
    int row;
    bool transmits;
};

/// Each row's cell in a column of the link table. Throws InputError if there is no such column.
std::vector<std::string> read_link_column(const Scenario& scenario, const std::string& name);

/// Tells antennas apart. The rows of a hop share the antenna at each of its ends, and the order of rows does not
/// matter.
std::uint64_t antenna_key(const Scenario& scenario, LinkEnd end);

/// The distinct keys of the ends' antennas.
std::vector<std::uint64_t> antennas_of(const Scenario& scenario, const std::vector<LinkEnd>& ends);

/// Throws InputError, saying which criterion left none, if no end is selected.
std::vector<LinkEnd> selected_ends(const Scenario& scenario, const Selection& select);

bool selects_probe(const Scenario& scenario, const Selection& select, const MapSpec& map);

} // namespace rikaku
