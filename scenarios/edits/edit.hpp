#pragma once

#include "rikaku/scenarios/row_cells.hpp"

namespace rikaku {

/// A change to a link table, made whole or not at all. Its parts are made in this order.
struct Edit {
    // NOLINTBEGIN(readability-redundant-member-init): without them, GCC warns a caller who leaves a part out.
    std::vector<std::string> remove{};  ///< The ids of rows.
    std::map<std::string, Cells> set{}; ///< By a row's id, its new cells, as a table would have them. Others stay.
    std::vector<Cells> add{};           ///< New rows.
    /// Changes of equipment for a selection, or tables to add, as in a variant.
    std::vector<Change> changes{};
    // NOLINTEND(readability-redundant-member-init)
};

/// The keys of one [[variant]] table, but for its name, as TOML. Throws InputError.
std::vector<Change> read_changes(const std::string& toml, const Scenario& scenario);

} // namespace rikaku
