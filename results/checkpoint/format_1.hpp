#pragma once

// The reader of checkpoint format 1. Its blocks were the raw structs of release 0.1.0, on x86-64. Each function here
// turns one block into version 1 of the record that has taken its place. Nothing in this file may ever change.

#include "rikaku/results/checkpoint/record.hpp"

namespace rikaku::format_1 {

/// What is needed to find one's way through a block of a what-if study.
struct WhatIfShape {
    std::vector<int> rows; ///< Of the block's receivers.
    int links;
    int variants;
    int relaxation_tasks;
    int adoption_tasks;
};

Record block_edges(std::string_view bytes);
Record receivers(std::string_view bytes);
Record map_tile(std::string_view bytes);
Record variant_receivers(std::string_view bytes, const WhatIfShape& shape);
Record couplings(std::string_view bytes);
Record search_turn(std::string_view bytes);
Record search_outcomes(std::string_view bytes);

} // namespace rikaku::format_1
