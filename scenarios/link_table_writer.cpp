#include "rikaku/scenarios/link_table_writer.hpp"

#include "rikaku/scenarios/table_reader.hpp"

#include <fstream>

namespace rikaku {
namespace {

/// Gives the text the file's own line ends, and a byte-order mark if that has one.
std::string in_style_of(const std::filesystem::path& file, const std::string& text) {
    std::string start(4096, ' ');
    std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
    const bool has_mark =
        start.starts_with("\xEF\xBB\xBF") || start.starts_with("\xFF\xFE") || start.starts_with("\xFE\xFF");
    const std::string_view line_end = start.find('\r') != std::string::npos ? "\r\n" : "\n";
    std::string styled = has_mark ? "\xEF\xBB\xBF" : "";
    for (const char c : text) {
        c == '\n' ? styled.append(line_end) : styled.append(1, c);
    }
    return styled;
}

} // namespace

std::string rewritten_link_table(const std::filesystem::path& file, const std::vector<LinkSpec>& before,
                                 const std::vector<LinkSpec>& after) {
    Faults faults;
    TableReader table(file, "id", faults);
    const TableReader::Column frequency = table.column("frequency_mhz");
    const TableReader::Column polarization = table.column("polarization");
    const TableReader::Column power = table.column("power_dbm");
    faults.throw_if_any();
    std::size_t row = 0;
    for (; table.next_row() && row < before.size(); ++row) {
        const LinkSpec& link = after[row];
        if (table.number(frequency, allowed::frequency) != before[row].emission.frequency_mhz) {
            break;
        }
        if (link.emission.frequency_mhz != before[row].emission.frequency_mhz) {
            table.rewrite(frequency, fmt::to_string(link.emission.frequency_mhz));
        }
        if (link.emission.polarization != before[row].emission.polarization) {
            table.rewrite(polarization, letter_of(link.emission.polarization));
        }
        if (link.power_dbm != before[row].power_dbm) {
            table.rewrite(power, fmt::to_string(link.power_dbm));
        }
    }
    if (row != before.size()) {
        faults.add({file.string()}, "the table changed while it was in use; run again");
    }
    faults.throw_if_any();
    return in_style_of(file, table.rewritten_text());
}

} // namespace rikaku
