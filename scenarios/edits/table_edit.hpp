#pragma once

#include "rikaku/scenarios/edits/edit.hpp"
#include "rikaku/scenarios/edits/variant_edit.hpp"

namespace rikaku {

/// Checks an edit as the reader checks a table, and adds its warnings to `findings`. It adds the equipment that the
/// edit needs to the scenario, and leaves all else. Throws InputError with all faults.
RowEdits edit_for(const Edit& edit, Scenario& scenario, const GroundCheck& ground, std::vector<Finding>& findings);

} // namespace rikaku
