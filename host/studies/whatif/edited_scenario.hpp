#pragma once

#include "rikaku/scenarios/selection.hpp"
#include "rikaku/terrain/raster_set.hpp"

namespace rikaku {

/// A copy of a scenario whose link table has a variant's changes. Added links follow the table's own.
struct EditedScenario {
    Scenario scenario;
    std::vector<LinkEnd> ends; ///< Those that any change selects.
    int own_links = 0;
    std::vector<int> like; ///< For each added link, the row that it was drawn from; -1 if it is from a table.

    int added_links() const { return static_cast<int>(like.size()); }
    /// A row's number in the unchanged scenario. Added links are numbered on from its protected stations.
    int original_row(int row) const {
        if (row < own_links) {
            return row;
        }
        return row < own_links + added_links() ? row + static_cast<int>(scenario.protected_labels.size())
                                               : row - added_links();
    }
};

/// The result must not be used if `faults` has grown.
EditedScenario edit_scenario(const Scenario& scenario, const RasterSet& ground, const Variant& variant, Faults& faults);

} // namespace rikaku
