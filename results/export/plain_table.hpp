#pragma once

// Tables of texts and numbers, on their way to a spreadsheet.

#include "rikaku/results/stored_result.hpp"

#include <variant>

namespace rikaku {

enum class CellKind : std::uint8_t { text, whole, real };

struct Column {
    std::string name;
    CellKind kind;
};

struct ColumnValues {
    Column column;
    std::vector<double> numbers;
    std::vector<std::string> texts;

    std::size_t size() const { return numbers.size() + texts.size(); }
};

struct PlainTable {
    using Cell = std::variant<std::string, double>;

    std::string name;
    std::vector<ColumnValues> columns;

    static PlainTable with_header(std::string name, const std::vector<Column>& header);
    std::size_t rows() const { return columns.empty() ? 0 : columns.front().size(); }
    /// Each cell must be of its column's kind.
    void add_row(const std::vector<Cell>& cells);
};

ColumnValues read_column(const StoredResult& result, const std::string& group, const StoredResult::Member& member);

/// A workbook with a sheet for each table, if the name ends in .xlsx. For .csv, the first table alone.
void write_plain_tables(const std::filesystem::path& output, const std::vector<PlainTable>& tables);

} // namespace rikaku
