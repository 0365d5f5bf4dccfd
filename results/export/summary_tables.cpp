#include "rikaku/results/export/summary_tables.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <limits>
#include <map>

namespace rikaku {
namespace {

using OrderedJson = nlohmann::ordered_json;
using NamedValues = std::vector<std::pair<std::string, const OrderedJson*>>;

/// The values within nested objects, under names joined by dots.
NamedValues leaves_of(const OrderedJson& object) {
    NamedValues leaves;
    for (NamedValues open{{"", &object}}; !open.empty();) {
        const auto [name, value] = open.back();
        open.pop_back();
        if (!value->is_object()) {
            leaves.emplace_back(name, value);
            continue;
        }
        for (auto item = value->rbegin(); item != value->rend(); ++item) {
            open.emplace_back(name.empty() ? item.key() : name + "." + item.key(), &item.value());
        }
    }
    return leaves;
}

bool is_list_of_objects(const OrderedJson& value) {
    return value.is_array() && !value.empty() && value.front().is_object();
}

std::string cell_text(const OrderedJson& value) {
    if (value.is_null()) {
        return {};
    }
    return value.is_string() ? value.get<std::string>()
                             : value.dump(-1, ' ', false, OrderedJson::error_handler_t::replace);
}

PlainTable table_of_list(const std::string& name, const OrderedJson& list) {
    std::vector<Column> header;
    std::vector<std::map<std::string, const OrderedJson*>> rows;
    for (const OrderedJson& item : list) {
        rows.emplace_back();
        for (const auto& [key, value] : leaves_of(item)) {
            rows.back()[key] = value;
            const auto known = std::ranges::find(header, key, &Column::name);
            Column& column = known == header.end() ? header.emplace_back(Column{key, CellKind::real}) : *known;
            column.kind = value->is_number() || value->is_null() ? column.kind : CellKind::text;
        }
    }
    PlainTable table = PlainTable::with_header(name, header);
    for (const auto& row : rows) {
        std::vector<PlainTable::Cell> cells(header.size());
        std::ranges::transform(header, cells.begin(), [&](const Column& column) -> PlainTable::Cell {
            const OrderedJson value = row.contains(column.name) ? *row.at(column.name) : OrderedJson();
            if (column.kind == CellKind::text) {
                return cell_text(value);
            }
            return value.is_number() ? value.get<double>() : std::numeric_limits<double>::quiet_NaN();
        });
        table.add_row(cells);
    }
    return table;
}

/// The same group of each of several parents, one below another, with the parent's name in the column "variant".
PlainTable stacked(const StoredResult& result, const std::string& name,
                   const std::vector<std::pair<std::string, std::string>>& groups) {
    PlainTable table{name, {}};
    for (const auto& [variant, group] : groups) {
        std::vector<ColumnValues> columns;
        for (const StoredResult::Member& member :
             result.has(group) ? result.members(group) : std::vector<StoredResult::Member>()) {
            if (member.dimensions == 1 && member.name != "trial") {
                columns.push_back(read_column(result, group, member));
            }
        }
        if (columns.empty()) {
            continue;
        }
        const std::size_t rows = columns.front().size();
        if (!variant.empty()) {
            columns.insert(columns.begin(), {{"variant", CellKind::text}, {}, std::vector(rows, variant)});
        }
        if (std::ranges::any_of(columns, [&](const ColumnValues& values) { return values.size() != rows; }) ||
            (!table.columns.empty() && table.columns.size() != columns.size())) {
            result.refuse("the datasets of " + group + " do not agree; the file is damaged");
        }
        table.columns.resize(columns.size());
        for (std::size_t i = 0; i < columns.size(); ++i) {
            table.columns[i].column = columns[i].column;
            std::ranges::copy(columns[i].numbers, std::back_inserter(table.columns[i].numbers));
            std::ranges::move(columns[i].texts, std::back_inserter(table.columns[i].texts));
        }
    }
    return table;
}

void add_stored_tables(const StoredResult& result, std::vector<PlainTable>& tables) {
    if (result.has("/whatif")) {
        tables.push_back(stacked(result, "variants", {{"", "/whatif"}}));
        const std::vector<std::string> variants = result.texts("/whatif/name");
        for (const std::string part : {"groups", "spread", "angles", "pairs", "map_areas", "largest_relaxation",
                                       "largest_change", "adoption", "added"}) {
            std::vector<std::pair<std::string, std::string>> groups(variants.size());
            std::ranges::transform(variants, groups.begin(), [&](const std::string& name) {
                return std::pair(name, fmt::format("/variants/{}/{}", name, part));
            });
            tables.push_back(stacked(result, part == "pairs" ? "responsible" : part, groups));
        }
    }
    if (result.has("/replan")) {
        for (const std::string part : {"blocked", "plans", "work_lists", "progress"}) {
            tables.push_back(stacked(result, part, {{"", "/replan/" + part}}));
        }
    }
    std::erase_if(tables, [](const PlainTable& table) { return table.columns.empty(); });
}

bool has_table(const std::vector<PlainTable>& tables, const std::string& name) {
    return std::ranges::count(tables, name, &PlainTable::name) > 0;
}

/// A list is named by its own key. A nested list whose key is taken gets its whole path, such as "sharing_worst".
std::string table_name(std::string path, const std::vector<PlainTable>& tables) {
    if (path == "modulations") {
        return "modulation_counts";
    }
    std::string key = path.substr(path.rfind('.') + 1);
    if (key != "protected" && !has_table(tables, key)) {
        return key;
    }
    std::ranges::replace(path, '.', '_');
    return path;
}

} // namespace

std::vector<PlainTable> summary_tables(const StoredResult& result) {
    constexpr std::size_t most_cell_bytes = 2000;
    std::vector<PlainTable> tables{PlainTable::with_header(
        "summary", {{"key", CellKind::text}, {"number", CellKind::real}, {"text", CellKind::text}})};
    add_stored_tables(result, tables);
    OrderedJson summary{{"title", result.text_attribute("/", "title")},
                        {"rikaku_version", result.text_attribute("/", "rikaku_version")}};
    if (result.has_attribute("/", "summary")) {
        const OrderedJson stored = OrderedJson::parse(result.text_attribute("/", "summary"), nullptr, false);
        if (!stored.is_object()) {
            result.refuse("its summary is not whole; the file is damaged");
        }
        summary.update(stored);
        summary.erase("headline");
    } else {
        summary["links"] = result.numbers("/links/margin_db").size();
        summary["failing"] =
            std::ranges::count_if(result.numbers("/links/margin_db"), [](double db) { return db < 0; }) +
            std::ranges::count_if(result.numbers("/protected/margin_db"), [](double db) { return db < 0; });
    }
    for (const auto& [name, value] : leaves_of(summary)) {
        if (!is_list_of_objects(*value)) {
            const std::string text = value->is_number() ? "" : cell_text(*value);
            tables.front().add_row(
                {name, value->is_number() ? value->get<double>() : std::numeric_limits<double>::quiet_NaN(),
                 text.size() > most_cell_bytes ? std::to_string(value->size()) + " entries" : text});
        } else if (const std::string own = table_name(name, tables); own != "changes" && !has_table(tables, own)) {
            tables.push_back(table_of_list(own, *value));
        }
    }
    return tables;
}

} // namespace rikaku
