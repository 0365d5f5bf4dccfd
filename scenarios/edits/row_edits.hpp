#pragma once

#include "rikaku/scenarios/scenario.hpp"

#include <unordered_map>

namespace rikaku {

/// What a row has besides its figures.
struct RowText {
    LinkLabel label;
    std::vector<std::string> own_cells; ///< By the user's own column.
};

struct RowEdit {
    int row = 0;
    LinkSpec link;
    std::optional<RowText> text; ///< It is needed for a row that is added or moved. Without it, the row keeps its own.
};

/// What a variant can change besides rows.
struct EditedSettings {
    double time_percent = 0;
    std::optional<double> max_offset_mhz;
    std::vector<std::pair<ProbeSpec, double>> probes; ///< By map, with their EIRP.
};

/// An edit that has been checked, as the rows that it leaves. Every study changes its network by one of these.
struct RowEdits {
    std::vector<RowEdit> rows;     ///< Each row at most once. It has all those that come or go with `link_count`.
    std::optional<int> link_count; ///< Added rows follow the table's own, so the protected stations move on.
    std::optional<EditedSettings> settings;
};

/// Makes the edit, which then holds what it replaced. So the next call undoes it. Gives the rows whose stations must be
/// made again, in rising order. Some of them may be gone.
std::vector<int> exchange(Scenario& scenario, RowEdits& edits);

/// An edit while it is put together. Its parts act on the scenario itself, so each sees those before it. Rows may be
/// appended freely, and others must be reached through the draft.
class Draft {
public:
    explicit Draft(Scenario& scenario)
        : scenario_(&scenario), undo_{{}, static_cast<int>(scenario.link_labels.size())} {}

    Scenario& scenario() const { return *scenario_; }
    LinkSpec& link(int row);
    void replace(int row, const LinkSpec& link, RowText text);
    /// Puts the scenario's rows back as they were, and gives the edit. It must be called, also after a fault.
    RowEdits take();

private:
    /// Null for an appended row.
    RowEdit* remember(int row);

    Scenario* scenario_;
    RowEdits undo_;
    std::unordered_map<int, std::size_t> place_of_row_;
};

/// Row numbers as they were before an edit added rows. The added ones are numbered on from the protected stations.
struct FormerRows {
    int links = 0;
    int added = 0;
    int stations = 0;

    int operator()(int row) const {
        if (row < links || added == 0) {
            return row;
        }
        return row < links + added ? row + stations : row - added;
    }
};

} // namespace rikaku
