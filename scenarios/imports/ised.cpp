#include "rikaku/scenarios/imports/ised.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/tables/rows.hpp"
#include "rikaku/scenarios/text/text.hpp"
#include "rikaku/scenarios/text/text_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_set>

namespace rikaku {
namespace {

/// The extract has no header. These are its fields, counted from 0.
namespace ised {
constexpr int status = 0, subservice = 2, call_sign = 6, lat = 9, lon = 10, height_m = 13, azimuth_deg = 14,
              elevation_deg = 15, bandwidth_khz = 18, frequency_mhz = 19, gain_dbi = 20, loss_db = 21,
              polarization = 22, count = 28;
} // namespace ised

/// ISED's letters are not the usual ones: its H is elliptical. An antenna for both H and V gets no discrimination.
std::string ised_polarization(std::string_view letter) {
    if (letter == "A" || letter == "B") {
        return letter == "A" ? "H" : "V";
    }
    return letter == "D" || letter == "E" ? "C" : "unknown";
}

/// A spreadsheet that saves the file with semicolons also writes decimal commas. NaN if the cell holds no figure.
double ised_figure(std::string_view cell, char separator) {
    return parse_number(separator == ';' ? replaced_all(folded(cell), ",", ".") : folded(cell)).value_or(unread);
}

char separator_of(std::string_view text) {
    return std::ranges::max({',', ';', '\t'}, {}, [&](char mark) { return std::ranges::count(text, mark); });
}

/// Gives the reason if the record is left out.
std::string_view read_ised_row(const std::vector<std::string_view>& cells, char separator, RegisterRow& row) {
    const auto figure = [&](int field) { return ised_figure(cells[field], separator); };
    if (const double status = figure(ised::status); status == -2 || status == -4 || cells[ised::status] == "NG") {
        return "it is cancelled, or was not granted";
    }
    row.tx.is_absent = true;
    row.rx = {{figure(ised::lat), figure(ised::lon)},
              figure(ised::height_m),
              figure(ised::gain_dbi),
              cells[ised::loss_db].empty() ? 0 : figure(ised::loss_db),
              figure(ised::azimuth_deg),
              figure(ised::elevation_deg)};
    row.frequency_mhz = figure(ised::frequency_mhz);
    row.bandwidth_mhz = figure(ised::bandwidth_khz) / 1000;
    row.polarization = ised_polarization(cells[ised::polarization]);
    row.call_sign = plain_label(cells[ised::call_sign]);
    row.service = plain_label(cells[ised::subservice]);
    if (!allowed::latitude.contains(row.rx.place.lat_deg) || !allowed::longitude.contains(row.rx.place.lon_deg)) {
        return "it has no position";
    }
    if (!allowed::mast.contains(row.rx.height_m)) {
        return "its antenna has no height";
    }
    if (!allowed::gain.contains(row.rx.gain_dbi) || !allowed::feeder.contains(row.rx.feeder_db)) {
        return "its antenna has no gain, or its loss is not a number";
    }
    if (!allowed::bearing.contains(figure(ised::azimuth_deg)) ||
        !allowed::elevation.contains(figure(ised::elevation_deg))) {
        return "its azimuth or elevation is not a number";
    }
    const bool has_channel =
        allowed::frequency.contains(row.frequency_mhz) && allowed::bandwidth.contains(row.bandwidth_mhz);
    return has_channel ? "" : "it has no frequency or bandwidth";
}

} // namespace

ImportedLinks import_ised(const std::filesystem::path& file) {
    Faults faults;
    const std::string text = read_text_file(file, limit::table, faults, "ISO-8859-1");
    ImportedLinks result;
    std::vector<RegisterRow> rows;
    std::unordered_set<std::string_view> seen;
    const char separator = separator_of(text);
    int number = 0;
    // The last field has a closing quote and no opening one, so each line is parted by itself.
    for (const std::string_view line : split(text, '\n')) {
        ++number;
        Rows record(line, separator);
        if (!record.next() || std::ranges::all_of(record.cells(), &std::string_view::empty)) {
            continue;
        }
        RegisterRow row;
        std::string_view reason = "it does not have the extract's 28 fields";
        const std::vector<std::string_view>& cells = record.cells();
        if (cells.size() == ised::count || (cells.size() == ised::count + 1 && cells.back().empty())) {
            reason = seen.insert(line).second ? read_ised_row(cells, separator, row) : "it repeats an earlier row";
        } else {
            ++result.damaged_records;
            faults.warn({file.string(), number}, finding("damaged_record.ised"));
        }
        ++result.paths;
        ++(reason.empty() ? result.paths_kept : result.paths_left_out[std::string(reason)]);
        if (reason.empty()) {
            row.id =
                fmt::format("{}-{}-{}", row.call_sign.empty() ? "station" : row.call_sign, number, row.frequency_mhz);
            rows.push_back(std::move(row));
        }
    }
    if (result.damaged_records == result.paths) {
        throw InputError(file.string() +
                         ":1: this is not ISED's stations extract, which has 28 fields a line and no header");
    }
    result.links = rows.size();
    result.table = table_of(rows);
    result.findings = faults.warnings();
    result.warnings = texts_of(result.findings);
    return result;
}

} // namespace rikaku
