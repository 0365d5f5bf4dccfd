#include "rikaku/results/export/plain_table.hpp"

#include "rikaku/results/export/vector_file.hpp"
#include "rikaku/results/pending_file.hpp"

#include <fmt/format.h>

namespace rikaku {

PlainTable PlainTable::with_header(std::string name, const std::vector<Column>& header) {
    PlainTable table{std::move(name), std::vector<ColumnValues>(header.size())};
    std::ranges::transform(header, table.columns.begin(),
                           [](const Column& column) { return ColumnValues{column, {}, {}}; });
    return table;
}

void PlainTable::add_row(const std::vector<Cell>& cells) {
    for (std::size_t i = 0; i < columns.size(); ++i) {
        if (columns[i].column.kind == CellKind::text) {
            columns[i].texts.push_back(std::get<std::string>(cells.at(i)));
        } else {
            columns[i].numbers.push_back(std::get<double>(cells.at(i)));
        }
    }
}

ColumnValues read_column(const StoredResult& result, const std::string& group, const StoredResult::Member& member) {
    using Type = StoredResult::Type;
    const std::string path = group + "/" + member.name;
    if (member.type == Type::text) {
        return {{member.name, CellKind::text}, {}, result.texts(path)};
    }
    ColumnValues values{{member.name, member.type == Type::whole ? CellKind::whole : CellKind::real},
                        result.numbers(path)};
    if (member.type == Type::short_real) {
        // A float's own shortest digits, not the noise that widening it adds.
        std::ranges::transform(values.numbers, values.numbers.begin(),
                               [](double value) { return CPLAtof(fmt::to_string(float(value)).c_str()); });
    }
    return values;
}

void write_plain_tables(const std::filesystem::path& output, const std::vector<PlainTable>& tables) {
    const GdalScope gdal;
    const VectorFormat* const format = vector_format_for(CPLString(output.extension().string()).tolower());
    if (format == nullptr || format->has_geometry) {
        throw InputError(output.string() + ": this table has no positions; end the name in .csv or .xlsx");
    }
    VectorFile file(*format);
    for (std::size_t i = 0; i < (format->has_layers ? tables.size() : 1); ++i) {
        file.add(tables[i]);
    }
    write_whole_file(output, file.finish());
}

} // namespace rikaku
