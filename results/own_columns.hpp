#pragma once

#include "rikaku/kernels/base/own_column.hpp"
#include "rikaku/results/table_writer.hpp"

#include <functional>

namespace rikaku {

/// A name that netCDF and the exported formats take. It is not yet known to be free.
inline std::string dataset_name_for(std::string name) {
    std::ranges::replace_if(name, [](unsigned char c) { return c < 128 && std::isalnum(c) == 0; }, '_');
    // Exports have columns of these names, or make them.
    const bool is_taken = name == "fid" || name == "geom" || name == "description" ||
                          name == "strongest_interferer_id" || name.starts_with("margin_") ||
                          name.starts_with("criterion") || name.starts_with("sharing_");
    return is_taken || name.empty() || name.starts_with('_') ? "given_" + name : name;
}

/// Adds them as text. A name that the table has already gets "given_" before it.
template <class Row, class RowOf>
void add_own_columns(const TableWriter<Row>& table, const std::vector<OwnColumn>& columns, const RowOf& row_of) {
    for (const OwnColumn& column : columns) {
        std::string name = dataset_name_for(column.name);
        while (table.has(name)) {
            name.insert(0, "given_");
        }
        table.add({name, "1", "column of the link table"},
                  [&](const Row& row) { return column.cells[std::invoke(row_of, row)].c_str(); });
    }
}

} // namespace rikaku
