#pragma once

#include "rikaku/scenarios/scenario.hpp"

#include <cstdint>

namespace rikaku {

/// One end of one link.
struct LinkEnd {
    int row;
    bool transmits;
};

/// Each row's cell in a column of the link table, read anew. Throws InputError if there is no such column.
std::vector<std::string> read_link_column(const Scenario& scenario, const std::string& name);

/// Tells antennas apart. The rows of a hop share the antenna at each of its ends, and the order of rows does not
/// matter.
std::uint64_t antenna_key(const Scenario& scenario, LinkEnd end);

/// A lottery among some antennas, in which an exact number win.
class Lottery {
public:
    /// The keys must be distinct. A greater share with the same seed keeps the winners of a lesser one.
    Lottery(std::vector<std::uint64_t> keys, std::uint64_t seed, double percent);

    bool wins(std::uint64_t key) const { return ticket_of(key) < least_losing_; }

private:
    std::uint64_t ticket_of(std::uint64_t key) const;

    std::uint64_t salt_;
    std::uint64_t least_losing_ = UINT64_MAX;
};

/// The distinct keys of the ends' antennas.
std::vector<std::uint64_t> antennas_of(const Scenario& scenario, const std::vector<LinkEnd>& ends);

/// Throws InputError, saying which criterion left none, if no end is selected.
std::vector<LinkEnd> selected_ends(const Scenario& scenario, const Selection& select);

bool selects_probe(const Scenario& scenario, const Selection& select, const MapSpec& map);

} // namespace rikaku
