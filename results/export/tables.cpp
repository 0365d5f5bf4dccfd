#include "rikaku/results/export/tables.hpp"

#include "rikaku/results/export/stored_stations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace rikaku {
namespace {

/// Row numbers, checked against the number of rows that they refer to.
std::vector<int> read_rows(const StoredResult& result, const std::string& dataset, int least, std::size_t count) {
    std::vector<int> rows;
    for (const double row : result.numbers(dataset)) {
        if (std::isnan(row) || row < least || row >= double(count)) {
            result.refuse(dataset + " names a row that does not exist; the file is damaged");
        }
        rows.push_back(to_int(row));
    }
    return rows;
}

ColumnValues ids_of(const std::string& name, const std::vector<int>& rows, const StoredStations& stations) {
    ColumnValues values{{name, CellKind::text}};
    for (const int row : rows) {
        values.texts.push_back(row < 0 ? "" : stations.ids[row]);
    }
    return values;
}

/// What the file's datasets leave to be looked up: the stations at a row's ends, and their ids.
struct StoredTable {
    std::vector<int> victims;
    std::vector<int> interferers; ///< Empty for points.
    std::vector<ColumnValues> columns;
};

/// The columns of a sharing study for the links or the protected stations. A curve has one for each percentage.
void add_sharing_columns(const StoredResult& result, const std::string& table, std::vector<ColumnValues>& columns) {
    const std::vector<double> percents = result.numbers("/sharing/percent");
    const auto add_group = [&](const std::string& group, const std::string& ending) {
        for (const StoredResult::Member& member : result.members(group)) {
            ColumnValues all = read_column(result, group, member);
            all.column.name = "sharing_" + member.name;
            if (member.dimensions == 1 && member.name != "row") {
                all.column.name += ending;
                columns.push_back(std::move(all));
            } else if (member.dimensions == 2 && member.name != "limit_i_n_db" &&
                       (ending.empty() || member.name == "i_n_db")) {
                for (std::size_t percent = 0; percent < percents.size(); ++percent) {
                    ColumnValues& one = columns.emplace_back();
                    one.column = {fmt::format("{}_at_{:g}{}", all.column.name, percents[percent], ending),
                                  CellKind::real};
                    for (std::size_t cell = percent; cell < all.numbers.size(); cell += percents.size()) {
                        one.numbers.push_back(all.numbers[cell]);
                    }
                }
            }
        }
    };
    add_group("/sharing/" + table, "");
    for (const StoredResult::Member& deployment : result.members("/sharing/deployments")) {
        add_group(fmt::format("/sharing/deployments/{}/{}", deployment.name, table), "_" + deployment.name);
    }
}

/// A column of margins for each member of `group`, which holds the variants or the criteria.
void add_margin_columns(const StoredResult& result, const std::string& group, const std::string& table,
                        std::vector<ColumnValues>& columns) {
    if (!result.has(group)) {
        return;
    }
    for (const StoredResult::Member& member : result.members(group)) {
        ColumnValues& values = columns.emplace_back();
        values.column = {(group == "/criteria" ? "criterion_margin_db_" : "margin_db_") + member.name, CellKind::real};
        values.numbers =
            result.numbers(fmt::format("{}/{}{}/margin_db", group, member.name, table == "links" ? "" : "/protected"));
    }
}

StoredTable read_table(const StoredResult& result, const std::string& name, const StoredStations& stations) {
    const std::string group = (name == "changes" ? "/replan/" : "/") + name;
    const std::size_t links = stations.transmitters.size();
    StoredTable table{read_rows(result, group + (name == "pairs" ? "/victim" : "/row"), 0, stations.receivers.size())};
    if (name != "protected") {
        table.interferers = read_rows(result, group + (name == "pairs" ? "/interferer" : "/row"), 0, links);
    }
    if (name == "pairs") {
        table.columns = {ids_of("victim_id", table.victims, stations),
                         ids_of("interferer_id", table.interferers, stations)};
    }
    for (const StoredResult::Member& member : result.members(group)) {
        if (member.dimensions == 1 && member.name != "pair" && member.name != "change" && member.name != "entry") {
            table.columns.push_back(read_column(result, group, member));
        }
        if (member.name == "strongest_interferer") {
            table.columns.push_back(
                ids_of("strongest_interferer_id", read_rows(result, group + "/" + member.name, -1, links), stations));
        }
    }
    const bool is_of_receivers = name == "links" || name == "protected";
    if (is_of_receivers) {
        add_margin_columns(result, "/criteria", name, table.columns);
        add_margin_columns(result, "/variants", name, table.columns);
    }
    if (is_of_receivers && result.has("/replan")) {
        const std::vector<double> before = result.numbers("/replan/margin_before_db", stations.receivers.size());
        ColumnValues& values = table.columns.emplace_back();
        values.column = {"margin_before_db", CellKind::real};
        std::ranges::transform(table.victims, std::back_inserter(values.numbers), [&](int row) { return before[row]; });
    }
    if (is_of_receivers && result.has("/sharing")) {
        add_sharing_columns(result, name, table.columns);
    }
    if (std::ranges::any_of(table.columns,
                            [&](const ColumnValues& values) { return values.size() != table.victims.size(); })) {
        result.refuse("the datasets of " + group + " differ in length; the file is damaged");
    }
    return table;
}

/// A sheet's name must be short and its own, and cannot hold some signs.
std::string sheet_name(std::size_t number, std::string value) {
    constexpr std::size_t most_bytes = 24;
    std::ranges::replace_if(
        value,
        [](unsigned char c) {
            return c < ' ' || std::string_view(R"([]:*?/\'"&<>)").find(char(c)) != std::string_view::npos;
        },
        '_');
    std::size_t end = min(value.size(), most_bytes);
    while (end < value.size() && end > 0 && (static_cast<unsigned char>(value[end]) & 0xC0U) == 0x80U) {
        --end;
    }
    return fmt::format("{} {}", number, value.substr(0, end));
}

} // namespace

std::vector<PlainTable> work_lists(const StoredResult& result, const std::string& by) {
    const StoredTable changes = read_table(result, "changes", StoredStations(result));
    const auto column_named = [&](const std::string& name) {
        return std::ranges::find(changes.columns, name, [](const ColumnValues& values) { return values.column.name; });
    };
    const auto key = column_named(by);
    if (key == changes.columns.end() || key->column.kind != CellKind::text) {
        result.refuse(fmt::format(
            "its changes have no column of text named \"{}\"; give that column to rikaku replan with --by", by));
    }
    std::vector<std::size_t> order(changes.victims.size());
    std::iota(order.begin(), order.end(), 0);
    const auto steps = column_named("step");
    std::ranges::stable_sort(order, {}, [&](std::size_t row) {
        return std::pair(key->texts[row], steps == changes.columns.end() ? 0 : steps->numbers[row]);
    });
    std::vector<Column> header(changes.columns.size());
    std::ranges::transform(changes.columns, header.begin(), &ColumnValues::column);
    std::vector<PlainTable> lists{PlainTable::with_header("all", header)};
    for (std::size_t i = 0; i < order.size(); ++i) {
        if (i == 0 || key->texts[order[i]] != key->texts[order[i - 1]]) {
            lists.push_back(PlainTable::with_header(sheet_name(lists.size(), key->texts[order[i]]), header));
        }
        std::vector<PlainTable::Cell> cells(header.size());
        std::ranges::transform(changes.columns, cells.begin(), [&](const ColumnValues& values) {
            return values.texts.empty() ? PlainTable::Cell(values.numbers[order[i]]) : values.texts[order[i]];
        });
        lists.front().add_row(cells);
        lists.back().add_row(cells);
    }
    return lists;
}

std::size_t add_table(VectorFile& file, const StoredResult& result, const std::string& table) {
    const StoredStations stations(result);
    const auto [victims, interferers, columns] = read_table(result, table, stations);
    std::vector<Column> header;
    std::ranges::transform(columns, std::back_inserter(header), &ColumnValues::column);
    file.begin_layer(table, table == "protected" ? wkbPoint : wkbMultiLineString, header, victims.size());
    for (std::size_t row = 0; row < victims.size(); ++row) {
        file.begin_row();
        file.set_all(columns, row);
        const LatLon to = stations.receivers[victims[row]];
        const OGRPoint end(unwrap_lon(to.lon_deg, 0), to.lat_deg);
        if (interferers.empty()) {
            file.end_row(end);
        } else {
            const LatLon from = stations.transmitters[interferers[row]];
            OGRLineString line;
            line.addPoint(unwrap_lon(from.lon_deg, end.getX()), from.lat_deg);
            line.addPoint(&end);
            file.end_row(line);
        }
    }
    return victims.size();
}

} // namespace rikaku
