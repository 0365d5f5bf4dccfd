#include "rikaku/scenarios/edits/row_edits.hpp"

#include "rikaku/scenarios/readers/ties.hpp"

namespace rikaku {
namespace {

void swap_text(Scenario& scenario, int row, RowText& text) {
    std::swap(scenario.link_labels[row], text.label);
    text.own_cells.resize(scenario.own_columns.size());
    for (std::size_t i = 0; i < text.own_cells.size(); ++i) {
        std::vector<std::string>& cells = scenario.own_columns[i].cells;
        cells.resize(scenario.link_labels.size());
        std::swap(cells[row], text.own_cells[i]);
    }
}

void swap_rows(Scenario& scenario, RowEdits& edits) {
    std::vector<LinkSpec>& links = scenario.network.links;
    const int before = static_cast<int>(links.size());
    const int after = edits.link_count.value_or(before);
    const auto resize = [&](int count) {
        links.resize(count);
        scenario.link_labels.resize(count);
    };
    resize(max(before, after));
    for (RowEdit& edit : edits.rows) {
        std::swap(links[edit.row], edit.link);
        if (edit.text) {
            swap_text(scenario, edit.row, *edit.text);
        }
    }
    resize(after);
    for (OwnColumn& own : scenario.own_columns) {
        own.cells.resize(min<std::size_t>(own.cells.size(), after));
    }
    edits.link_count = before;
}

void swap_settings(Scenario& scenario, EditedSettings& settings) {
    std::swap(scenario.network.propagation.time_percent, settings.time_percent);
    std::swap(scenario.network.pairs.max_offset_mhz, settings.max_offset_mhz);
    for (std::size_t i = 0; i < settings.probes.size(); ++i) {
        std::swap(scenario.maps[i].spec.probe, settings.probes[i].first);
        std::swap(scenario.maps[i].spec.probe_eirp_dbm, settings.probes[i].second);
    }
}

/// Whether an edit leaves all that the ties follow from.
bool keeps_ties(const Scenario& scenario, const RowEdit& edit) {
    const LinkSpec& link = scenario.network.links[edit.row];
    const auto is_same = [](const StationSpec& a, const StationSpec& b) {
        return a.is_absent == b.is_absent && a.place.lat_deg == b.place.lat_deg && a.place.lon_deg == b.place.lon_deg;
    };
    return !edit.text ||
           (edit.text->label.group == scenario.link_labels[edit.row].group && edit.link.xpic_db == link.xpic_db &&
            is_same(edit.link.tx, link.tx) && is_same(edit.link.rx, link.rx));
}

} // namespace

std::vector<int> exchange(Scenario& scenario, RowEdits& edits) {
    const int before = static_cast<int>(scenario.link_labels.size());
    const int after = edits.link_count.value_or(before);
    bool reties = after != before;
    std::vector<int> rows;
    for (RowEdit& edit : edits.rows) {
        rows.push_back(edit.row);
        reties = reties || !keeps_ties(scenario, edit);
        edit.link.ties = edit.row < before ? scenario.network.links[edit.row].ties : Ties{};
    }
    swap_rows(scenario, edits);
    if (edits.settings) {
        swap_settings(scenario, *edits.settings);
    }
    if (reties) {
        std::ranges::copy(tie_rows(scenario), std::back_inserter(rows));
    }
    for (MapRequest& map : scenario.maps) {
        map.spec.station += map.spec.station >= before ? after - before : 0;
    }
    for (int row = min(before, after);
         after != before && row < max(before, after) + std::ssize(scenario.protected_labels); ++row) {
        rows.push_back(row);
    }
    std::ranges::sort(rows);
    rows.erase(std::ranges::unique(rows).begin(), rows.end());
    return rows;
}

RowEdit* Draft::remember(int row) {
    if (row >= undo_.link_count) {
        return nullptr;
    }
    const auto [entry, is_new] = place_of_row_.try_emplace(row, undo_.rows.size());
    if (is_new) {
        undo_.rows.push_back({row, scenario_->network.links[row]});
    }
    return &undo_.rows[entry->second];
}

LinkSpec& Draft::link(int row) {
    remember(row);
    return scenario_->network.links[row];
}

void Draft::replace(int row, const LinkSpec& link, RowText text) {
    RowEdit* const old = remember(row);
    scenario_->network.links[row] = link;
    swap_text(*scenario_, row, text);
    if (old != nullptr && !old->text) {
        old->text = std::move(text);
    }
}

RowEdits Draft::take() {
    // A reader that met a fault may have left a label without its figures.
    scenario_->link_labels.resize(scenario_->network.links.size());
    for (int row = undo_.link_count.value_or(0); row < std::ssize(scenario_->link_labels); ++row) {
        undo_.rows.push_back({row, {}, RowText{}});
    }
    swap_rows(*scenario_, undo_);
    return std::move(undo_);
}

} // namespace rikaku
