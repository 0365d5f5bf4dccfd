#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace rikaku {

/// Splits separated text into rows of trimmed cells. The text must outlive it.
class Rows {
public:
    /// Where a cell begins and ends in the text.
    using Extent = std::pair<std::size_t, std::size_t>;

    Rows() = default;
    Rows(std::string_view text, char separator) : text_(text), separator_(separator) {}

    bool next();

    char separator() const { return separator_; }
    /// Where the row begins.
    int line() const { return row_line_; }
    std::vector<std::string_view>& cells() { return cells_; }
    const std::vector<std::string_view>& cells() const { return cells_; }
    Extent extent(int cell) const { return extents_[cell]; }
    bool has_broken_quotes() const { return broken_quotes_; }

private:
    char at(std::size_t index) const { return index < text_.size() ? text_[index] : '\0'; }
    std::string_view quoted_cell();

    std::string_view text_;
    char separator_ = ',';
    std::size_t at_ = 0;
    int line_ = 1;
    int row_line_ = 0;
    std::vector<std::string_view> cells_;
    std::vector<Extent> extents_;
    std::vector<std::vector<char>> unquoted_; ///< The row's cells that had doubled quotes.
    bool broken_quotes_ = false;
};

} // namespace rikaku
