#pragma once

// The records of the search, for other ranks and for checkpoints.

#include "rikaku/host/studies/replan/search/planner.hpp"
#include "rikaku/results/checkpoint/record.hpp"

namespace rikaku {

/// How the first rank finds things between two rounds of the search.
struct SearchTurn {
    double seconds = 0;
    bool is_interrupted = false;
};

inline void describe(Fields& field, const SearchTurn& turn) {
    field("seconds", turn.seconds);
    field("is_interrupted", turn.is_interrupted);
}

Record record_of(const std::vector<planning::Outcome>& outcomes);
std::vector<planning::Outcome> outcomes_in(const Record& record);

} // namespace rikaku
