#include "rikaku/scenarios/row_cells.hpp"

#include "rikaku/scenarios/tables/link_columns.hpp"
#include "rikaku/scenarios/tables/units.hpp"
#include "rikaku/scenarios/tables/workbook.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <ranges>

#include <tbb/parallel_for.h>

namespace rikaku {
namespace {

template <class Number>
std::string cell_of(const std::optional<Number>& value) {
    return value ? fmt::to_string(*value) : "";
}

std::string cell_unless_0(float value) { return value == 0 ? "" : fmt::to_string(value); }

void add_end_cells(const Scenario& scenario, const std::string& end, const StationSpec& station, LatLon given,
                   bool in_first_forms, Cells& cells) {
    const auto put = [&](const char* name, const std::string& text) {
        cells[end + name] = station.is_absent ? "" : text;
    };
    const LatLon place = scenario.datum.is_wgs84() ? station.place : given;
    put("lat", fmt::to_string(place.lat_deg));
    put("lon", fmt::to_string(place.lon_deg));
    if (station.altitude_m && !station.is_absent && !in_first_forms) {
        put("height_asl_m", cell_of(station.altitude_m));
    } else {
        put("height_m", fmt::to_string(station.mast_m));
    }
    put("antenna", scenario.pattern_names[station.pattern]);
    put("gain_dbi", fmt::to_string(scenario.network.patterns[station.pattern].peak_dbi));
    put("feeder_db", fmt::to_string(station.feeder_db));
    put("azimuth_deg", cell_of(station.azimuth_deg));
    put("elevation_deg", cell_of(station.elevation_deg));
}

std::string csv_in_columns(std::span<const Cells> rows, const std::vector<std::string>& names) {
    std::string text;
    const auto add_line = [&](const auto& text_of) {
        for (const std::string& name : names) {
            text += csv_cell(text_of(name)) + (&name == &names.back() ? '\n' : ',');
        }
    };
    add_line([](const std::string& name) { return name; });
    for (const Cells& cells : rows) {
        add_line([&](const std::string& name) { return cells.contains(name) ? cells.at(name) : ""; });
    }
    return text;
}

/// The columns that any of the rows fills.
std::set<std::string> filled_columns(const std::vector<Cells>& rows) {
    std::set<std::string> names;
    for (const auto& [name, text] : rows | std::views::join) {
        if (!text.empty()) {
            names.insert(name);
        }
    }
    return names;
}

} // namespace

Cells cells_of(const Scenario& scenario, int row, bool in_first_forms) {
    const LinkLabel& label = scenario.link_labels[row];
    const LinkSpec& link = scenario.network.links[row];
    const std::string& system = scenario.system_name_of(row);
    Cells cells{{"id", label.id},
                {"hop", label.hop},
                {"frequency_mhz", fmt::to_string(link.emission.frequency_mhz)},
                {"polarization", letter_of(link.emission.polarization)},
                {"system", system},
                {"bandwidth_mhz", scenario.catalog.systems.at(system).scalable
                                      ? fmt::to_string(scenario.network.systems[link.emission.system].channel_mhz)
                                      : ""},
                {"locked", label.locked ? "true" : ""},
                {"sensitivity_dbm", cell_of(label.own.sensitivity_dbm)},
                {"noise_figure_db", cell_of(label.own.noise_figure_db)},
                {"group", label.group},
                {"xpic_db", cell_unless_0(link.xpic_db)},
                {"wanted_dbm", cell_of(link.wanted_dbm)},
                {"atpc_range_db", cell_unless_0(link.atpc_range_db)}};
    add_end_cells(scenario, "tx_", link.tx, label.given[0], in_first_forms, cells);
    add_end_cells(scenario, "rx_", link.rx, label.given[1], in_first_forms, cells);
    if (label.gives_eirp && !in_first_forms) {
        cells["eirp_dbm"] = fmt::to_string(
            tidied_db(link.power_dbm + scenario.network.patterns[link.tx.pattern].peak_dbi - link.tx.feeder_db));
    } else {
        cells["power_dbm"] = link.tx.is_absent ? "" : fmt::to_string(link.power_dbm);
    }
    for (const auto& [name, own] : scenario.own_columns) {
        // A column that the table has in both forms was read in the first.
        if (std::ranges::count(link_column_names(), name) == 0) {
            cells[name] = row < std::ssize(own) ? own[row] : "";
        }
    }
    return cells;
}

std::string plain_column_name(const Scenario& scenario, const std::string& name) {
    for (const auto& [plain, header] : scenario.table_format.columns) {
        if (squeezed(header) == squeezed(name)) {
            return plain;
        }
    }
    return name;
}

std::string csv_of(std::span<const Cells> rows) {
    const auto names = rows.front() | std::views::keys;
    return csv_in_columns(rows, {names.begin(), names.end()});
}

std::string link_table_text(const Scenario& scenario) {
    const auto all_rows = [&](bool in_first_forms) {
        std::vector<Cells> rows(scenario.network.links.size());
        tbb::parallel_for(0, static_cast<int>(rows.size()), [&](int row) {
            rows[row] = scenario.network.links[row].is_removed() ? Cells() : cells_of(scenario, row, in_first_forms);
        });
        std::erase(rows, Cells());
        return rows;
    };
    std::vector<Cells> rows = all_rows(false);
    std::set<std::string> filled = filled_columns(rows);
    // One table cannot have a quantity in two forms.
    const auto has_both = [&](const char* first, const char* second) {
        return filled.contains(first) && filled.contains(second);
    };
    if (has_both("power_dbm", "eirp_dbm") || has_both("tx_height_m", "tx_height_asl_m") ||
        has_both("rx_height_m", "rx_height_asl_m")) {
        filled = filled_columns(rows = all_rows(true));
    }
    filled.insert("id");
    std::vector<std::string> names = link_column_names();
    for (const OwnColumn& own : scenario.own_columns) {
        names.push_back(own.name);
    }
    std::erase_if(names, [&](const std::string& name) { return filled.erase(name) == 0; });
    return csv_in_columns(rows, names);
}

} // namespace rikaku
