#include "rikaku/scenarios/link_table_writer.hpp"

#include "rikaku/scenarios/tables/link_columns.hpp"
#include "rikaku/scenarios/tables/workbook.hpp"
#include "rikaku/scenarios/text/text.hpp"
#include "rikaku/scenarios/text/text_file.hpp"

namespace rikaku {
namespace {

/// Gives the text the file's own line ends. Unless that is plain UTF-8, a byte-order mark tells spreadsheets what it
/// is.
std::string in_style_of(const std::filesystem::path& file, const std::string& text) {

    std::error_code ignored; // The file may be gone by now.
    const std::string bytes = is_regular_file(file, ignored) ? first_bytes(file, file_size(file, ignored)) : "";
    const bool is_plain = !bytes.starts_with("\xEF\xBB\xBF") && bytes.find('\0') == std::string::npos && is_utf8(bytes);
    const bool has_returns = bytes.find('\r') != std::string::npos;
    return (is_plain ? "" : "\xEF\xBB\xBF") + (has_returns ? replaced_all(text, "\n", "\r\n") : text);
}

std::string in_words_of(std::string_view old_cell, Polarization polarization) {
    if (old_cell.starts_with("水平") || old_cell.starts_with("垂直")) {
        return polarization == Polarization::horizontal ? "水平" : "垂直";
    }
    return letter_of(polarization);
}

/// A sheet's rows end at their last cell, but in text all are as wide as the header.
std::string with_even_rows(const std::string& csv, std::size_t width) {
    std::string text;
    for (Rows rows(csv, ','); rows.next(); text += '\n') {
        rows.cells().resize(width);
        for (std::size_t i = 0; i < width; ++i) {
            text += (i == 0 ? "" : ",") + csv_cell(rows.cells()[i]);
        }
    }
    return text;
}

} // namespace

std::string rewritten_link_table(const Scenario& scenario, const std::vector<LinkSpec>& before,
                                 const std::filesystem::path& target) {
    Faults faults;
    TableReader table = open_link_table(scenario.links_file, scenario.table_format, faults);
    const TableReader::Column frequency = table.column("frequency_mhz");
    const TableReader::Column polarization = table.column("polarization");
    std::optional<EitherColumn> power; // A table of receivers has none.
    if (std::ranges::any_of(before, [](const LinkSpec& link) { return !link.tx.is_absent; })) {
        power.emplace(table, "power_dbm", "eirp_dbm");
    }
    faults.throw_if_any();
    for (std::size_t row = 0; table.next_row(); ++row) {
        const LinkSpec& link = scenario.network.links[row];
        if (link.emission.frequency_mhz != before[row].emission.frequency_mhz) {
            table.rewrite(frequency, link.emission.frequency_mhz);
        }
        if (link.emission.polarization != before[row].emission.polarization) {
            table.rewrite(polarization, in_words_of(table.text(polarization), link.emission.polarization));
        }
        if (power && link.power_dbm != before[row].power_dbm) {
            const double gain_db = scenario.network.patterns[link.tx.pattern].peak_dbi - link.tx.feeder_db;
            table.rewrite(power->column, power->is_second ? tidied_db(link.power_dbm + gain_db) : link.power_dbm);
        }
    }
    const std::string text = table.rewritten_text();
    if (lower_case(target.extension().string()) == ".xlsx") {
        return workbook_bytes([&](const RowSink& add) {
            for (Rows rows(text, table.separator()); rows.next();) {
                add(rows.cells());
            }
        });
    }
    return in_style_of(scenario.links_file,
                       table.is_sheet() ? with_even_rows(text, table.header().names().size()) : text);
}

} // namespace rikaku
