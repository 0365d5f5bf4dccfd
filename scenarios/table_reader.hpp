#pragma once

#include "rikaku/scenarios/faults.hpp"
#include "rikaku/scenarios/ranges.hpp"

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace rikaku {

/// Reads a table of comma-, semicolon- or tab-separated text, row by row.
class TableReader {
public:
    struct Column {
        std::string name;
        int index = -1;

        explicit operator bool() const { return index >= 0; }
    };

    /// The header is the first line that has `key_column`, whatever its case and spacing; a title may stand
    /// above it. Throws InputError if the file cannot be read as text or is empty.
    TableReader(const std::filesystem::path& file, std::string_view key_column, Faults& faults)
        : TableReader(file, std::vector{std::string(key_column)}, faults) {}
    /// Any one of the key columns marks the header.
    TableReader(const std::filesystem::path& file, const std::vector<std::string>& key_columns, Faults& faults);

    /// In lower case, with underscores.
    static std::string header_name(std::string_view cell);
    const std::vector<std::string>& header() const { return header_; }

    Column optional_column(const std::string& name);
    /// Adds a fault if the header lacks it.
    Column column(const std::string& name);

    /// Moves to the next row that is not blank. One with the wrong number of cells is a fault, and passed over.
    bool next_row();

    Location location() const { return {file_, row_line_}; }
    int line() const { return row_line_; }
    void fault(const std::string& message) { faults_->add(location(), message); }
    void fault(const Column& column, std::string_view problem);

    /// Empty if the table has no such column.
    std::string_view text(const Column& column) const { return column ? cells_[column.index] : std::string_view(); }
    /// These add a fault and give nothing if the cell is empty or wrong. A missing column is no further fault.
    std::optional<std::string_view> required_text(const Column& column);
    std::optional<double> number(const Column& column, const Allowed& allowed);

    /// Notes a new text, which needs no quotes, for a cell of this row.
    void rewrite(const Column& column, std::string text) { rewrites_[extents_[column.index]] = std::move(text); }
    /// The whole file with those, as UTF-8 with line feeds.
    std::string rewritten_text() const;

private:
    bool find_header(const std::vector<std::string>& key_columns, char separator);
    bool split_row();
    std::string_view quoted_cell();
    bool is_blank() const;

    std::string file_;
    std::string text_;
    Faults* faults_;
    char separator_ = ',';
    std::size_t at_ = 0;
    int line_ = 1;
    int row_line_ = 0;
    std::vector<std::string> header_;
    std::vector<std::string_view> cells_;
    using Extent = std::pair<std::size_t, std::size_t>;
    std::vector<Extent> extents_; ///< Where the cells begin and end in the text.
    std::map<Extent, std::string> rewrites_;
    std::string unquoted_; ///< Holds the row's quoted cells. It has room for them all, so it never moves.
    bool broken_quotes_ = false;
};

} // namespace rikaku
