#pragma once

// The parts of a plain HTML page, which needs no network and no script.

#include <string>
#include <string_view>
#include <vector>

namespace rikaku {

/// With what XML and HTML would take for markup escaped.
std::string xml_text(std::string_view text);

struct TableRow {
    std::vector<std::string> cells;
    bool fails = false;
};

/// Each is empty if it has nothing to show.
std::string paragraph(std::string_view text);
/// `kinds` has a letter for each column that is shown: t for text, and n for a number.
std::string html_table(std::string_view title, std::string_view kinds, const std::vector<std::string>& header,
                       const std::vector<TableRow>& rows);

std::string html_page(std::string_view title, bool is_japanese, const std::string& body);

} // namespace rikaku
