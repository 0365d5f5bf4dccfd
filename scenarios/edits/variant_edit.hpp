#pragma once

#include "rikaku/scenarios/edits/growth.hpp"
#include "rikaku/scenarios/edits/row_edits.hpp"
#include "rikaku/scenarios/tables/table_reader.hpp"

namespace rikaku {

/// A variant as an edit.
struct VariantEdit {
    RowEdits edits;
    std::vector<LinkEnd> ends; ///< Those that any change selects.
    std::vector<int> like;     ///< For each added link, the row that it was drawn from; -1 if it is from a table.

    /// `edited` is the scenario with this edit made.
    FormerRows former_rows(const Scenario& edited) const {
        return {static_cast<int>(edited.link_labels.size() - like.size()), static_cast<int>(like.size()),
                static_cast<int>(edited.protected_labels.size())};
    }
};

/// It adds equipment to the scenario, and leaves all else. The result must not be used if `faults` has grown.
VariantEdit edit_for(const Variant& variant, Scenario& scenario, const GroundCheck& ground, Faults& faults);

/// The same as one part of a larger edit, without what the variant does to settings and maps.
void draft_variant(const Variant& variant, Draft& draft, const GroundCheck& ground, Faults& faults);

/// Appends a table's rows to the scenario's, and gives the columns that it does not know.
std::vector<UnusedColumn> append_table(const std::filesystem::path& file, Scenario& scenario, const GroundCheck& ground,
                                       Faults& faults);

/// Adds a fault for each end of a link that the terrain does not cover.
void check_ends(const Scenario& scenario, int row, const GroundCheck& ground, Faults& faults);

/// Adds a fault for each of these rows whose id another row has too.
void refuse_repeated_ids(const Scenario& scenario, const std::vector<int>& rows, Faults& faults);

} // namespace rikaku
