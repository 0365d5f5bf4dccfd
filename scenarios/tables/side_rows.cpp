#include "rikaku/scenarios/tables/side_rows.hpp"

#include "rikaku/scenarios/tables/units.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <algorithm>
#include <array>

namespace rikaku {

std::vector<std::string> units_in(const std::vector<std::string_view>& cells) {
    constexpr std::array<std::string_view, 19> fillers{"deg",   "degree", "degrees", "°",   "度",  "min",  "sec",
                                                       "分",    "秒",     "db",      "hv",  "vh",  "text", "unit",
                                                       "units", "単位",   "na",      "dms", "name"};
    std::vector<std::string> units;
    bool has_word = false;
    for (const std::string_view cell : cells) {
        std::string word = squeezed(cell);
        word = word == "feet" ? "ft" : word;
        const bool is_unit = unit_named(word) != nullptr;
        if (!word.empty() && !is_unit && std::ranges::count(fillers, word) == 0) {
            return {};
        }
        has_word = has_word || !word.empty();
        units.push_back(is_unit ? word : "");
    }
    return has_word ? units : std::vector<std::string>();
}

bool is_total_row(const std::vector<std::string_view>& cells) {
    constexpr std::array<std::string_view, 12> labels{"total",   "totals", "subtotal", "grandtotal", "sum",    "count",
                                                      "average", "合計",   "小計",     "総計",       "総合計", "計"};
    const auto is_word = [](std::string_view cell) { return !cell.empty() && !is_digit(cell[0]) && cell[0] != '-'; };
    if (std::ranges::count_if(cells, is_word) != 1) {
        return false;
    }
    const std::string_view label = *std::ranges::find_if(cells, is_word);
    return std::ranges::count(labels, squeezed(label.substr(0, label.find_first_of("(:")))) > 0;
}

} // namespace rikaku
