#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <vector>

namespace rikaku {

/// The first row is the header. The first `left` columns are set flush left, and the others flush right.
inline std::string text_table(const std::vector<std::vector<std::string>>& rows, std::size_t left = 1) {
    std::vector<std::size_t> widths(rows.front().size());
    for (const std::vector<std::string>& row : rows) {
        std::ranges::transform(row, widths, widths.begin(),
                               [](const std::string& cell, std::size_t width) { return std::max(width, cell.size()); });
    }
    std::string text;
    for (const std::vector<std::string>& row : rows) {
        for (std::size_t i = 0; i < row.size(); ++i) {
            text += fmt::format(fmt::runtime(i < left ? "{:<{}}  " : "{:>{}}  "), row[i], widths[i]);
        }
        text.erase(text.find_last_not_of(' ') + 1);
        text += '\n';
    }
    return text;
}

} // namespace rikaku
