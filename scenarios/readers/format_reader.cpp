#include "rikaku/scenarios/readers/format_reader.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/tables/link_columns.hpp"
#include "rikaku/scenarios/text/text.hpp"
#include "rikaku/scenarios/text/text_file.hpp"

namespace rikaku {
namespace {

/// The column's name may stand on either side of the equals sign.
void read_column_mapping(Section& section, TableFormat& format) {
    const std::vector<std::string> known = in_any_unit(link_column_names());
    std::map<std::string, std::string> name_of_header;
    for (std::string name : section.keys()) {
        const std::string key = name;
        std::string header = section.text(key);
        if (std::ranges::count(known, name) == 0) {
            std::swap(name, header);
        }
        if (std::ranges::count(known, name) == 0) {
            section.fault(key, "names no column of a link table; " + suggestion(key, known));
        } else if (!format.columns.emplace(name, header).second ||
                   !name_of_header.emplace(squeezed(header), name).second) {
            section.fault(key, "repeats a column or a header; each can be named once");
        }
    }
}

} // namespace

Datum read_datum(Section& section) {
    // JGD2024 differs from JGD2011 only in its heights.
    static const std::map<std::string, std::string> codes{
        {"tokyo", "EPSG:4301"},        {"tokyodatum", "EPSG:4301"}, {"日本測地系", "EPSG:4301"},
        {"旧日本測地系", "EPSG:4301"}, {"jgd2000", "EPSG:4612"},    {"jgd2011", "EPSG:6668"},
        {"jgd2024", "EPSG:6668"},      {"世界測地系", "EPSG:6668"}, {"wgs84", "EPSG:4326"}};
    const std::optional<std::string> name = section.holds_number("crs")
                                                ? fmt::format("EPSG:{}", section.peek_number("crs").value_or(0))
                                                : section.optional_text("crs");
    try {
        return name ? Datum(codes.contains(squeezed(*name)) ? codes.at(squeezed(*name)) : *name) : Datum();
    } catch (const InputError& error) {
        section.fault("crs", error.what());
        return {};
    }
}

void read_table_format(Section& document, Scenario& scenario) {
    TableFormat& format = scenario.table_format;
    scenario.datum = read_datum(document);
    format.sheet = document.optional_text("sheet").value_or("");
    format.code_page = document.optional_text("encoding").value_or("");
    if (!format.code_page.empty() && !is_known_code_page(format.code_page)) {
        document.fault("encoding", R"(is not known; write a name such as "shift_jis", "euc-jp" or "windows-1250")");
        format.code_page.clear();
    }
    if (document.has("columns")) {
        document.table("columns", [&](Section& section) { read_column_mapping(section, format); });
    }
}

} // namespace rikaku
