#pragma once

#include "rikaku/scenarios/tables/header.hpp"
#include "rikaku/scenarios/tables/rows.hpp"
#include "rikaku/scenarios/tables/table_format.hpp"
#include "rikaku/scenarios/tables/units.hpp"
#include "rikaku/scenarios/text/faults.hpp"
#include "rikaku/scenarios/text/limits.hpp"
#include "rikaku/scenarios/text/ranges.hpp"

#include <filesystem>
#include <memory>
#include <optional>
#include <set>

namespace rikaku {

struct UnusedColumn {
    std::string name;
    std::string nearest; ///< Such as: did you mean "locked"? It is empty if no known name is near.
    int index = 0;
};

/// One warning that lists them all, unless there are none.
void warn_of_unused(const std::vector<UnusedColumn>& columns, const std::filesystem::path& file, Faults& faults);

/// Reads a table of separated text, or a workbook's sheet, row by row.
class TableReader {
public:
    struct Column {
        std::string name; ///< As the user wrote it, if the table has it.
        int index = -1;
        /// Null unless the cells are in another unit than was asked for.
        const Unit* given = nullptr;
        const Unit* wanted = nullptr;
        std::string unit_word; ///< The last word of the name that was asked for.

        explicit operator bool() const { return index >= 0; }
    };

    /// The header is the line that names the most of the `known` columns; a title may stand above it. Throws InputError
    /// if the file cannot be read, or has no header.
    TableReader(const std::filesystem::path& file, std::vector<std::string> known, Faults& faults,
                TableFormat format = {});

    const Header& header() const { return header_; }

    /// The column with that name. It may be in another unit.
    Column named_column(const std::string& name);
    /// The same, but a column that is empty in every row counts as absent.
    Column optional_column(const std::string& name);
    /// Adds a fault if the header lacks it.
    Column column(const std::string& name);

    /// Whether any row has a value in the column. It is true for a table without rows.
    bool has_a_value(const Column& column);
    /// The columns that were never looked up.
    std::vector<UnusedColumn> unused_columns() const;

    /// Moves to the next row of data. One with the wrong number of cells is a fault, and passed over.
    bool next_row();
    /// For reserving room: the lines, but no more than could hold a cell in each column.
    std::size_t expected_rows() const;

    Location location() const { return {file_, rows_.line()}; }
    int line() const { return rows_.line(); }
    void fault(const std::string& message) { faults_->add(location(), message); }
    void fault(const Column& column, std::string_view problem);

    /// Empty if the table has no such column.
    std::string_view cell(int index) const { return rows_.cells()[index]; }
    std::string_view text(const Column& column) const { return column ? rows_.cells()[column.index] : ""; }
    /// In the unit that was asked for. Nothing, and no fault, if the cell holds no certain number.
    std::optional<double> peek_number(const Column& column);
    /// These add a fault and give nothing if the cell is empty or wrong. A missing column is no further fault.
    std::optional<std::string_view> required_text(const Column& column);
    std::optional<double> number(const Column& column, const Allowed& allowed);

    /// Notes a new text for a cell of this row, or a number in the column's unit and the table's decimal mark.
    void rewrite(const Column& column, std::string_view text);
    void rewrite(const Column& column, double number);
    /// The whole table with those, as UTF-8 with line feeds.
    std::string rewritten_text() const;
    char separator() const { return rows_.separator(); }
    bool is_sheet() const { return is_sheet_; }

private:
    /// Which decimal marks the known columns' numbers show beyond doubt.
    struct Marks {
        bool point = false;
        bool comma = false;
    };

    void read_file();
    void open_sheet();
    bool find_header();
    void take_units_row();
    /// Adds a fault for each cell of the row that is used and holds a formula without a value.
    bool has_calculated_cells();
    Column find_column(const std::string& name);
    const Marks& marks();
    std::optional<double> written_value(std::string_view cell);
    std::optional<double> value_with_unit(const Column& column);

    std::string file_;
    std::vector<std::string> known_;
    std::vector<std::string> known_in_any_unit_;
    TableFormat format_;
    Faults* faults_;
    std::size_t faults_before_;
    std::shared_ptr<const std::string> text_; ///< It stays in place if the reader moves.
    bool is_sheet_ = false;
    bool may_have_commas_ = false; ///< In its numbers. Most tables need no search for them.
    Rows rows_;
    Header header_;
    int header_line_ = 0;
    std::set<int> asked_; ///< The columns that were looked up.
    /// It reads ahead only until it has found a value in each optional column.
    Rows scout_;
    std::vector<bool> has_value_;
    bool has_data_rows_ = false;
    std::optional<Marks> marks_;
    std::map<Rows::Extent, std::string> rewrites_;
};

/// The names, and each in its other units.
std::vector<std::string> in_any_unit(const std::vector<std::string>& names);

} // namespace rikaku
