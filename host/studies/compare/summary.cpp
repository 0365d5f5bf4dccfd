#include "rikaku/host/studies/compare/summary.hpp"

#include "rikaku/host/wording/text_table.hpp"
#include "rikaku/host/wording/wording.hpp"
#include "rikaku/results/html.hpp"
#include "rikaku/scenarios/text/ranges.hpp"

#include <map>

namespace rikaku {
namespace {

/// The heading of a table or a column, or a cell's stock words. Other texts stay as they are.
std::string worded(const std::string& key, bool is_japanese) {
    static const std::map<std::string, std::array<const char*, 2>> words{
        {"newly_failing", {"Newly failing", "新たに未達"}},
        {"newly_passing", {"Newly passing", "新たに達成"}},
        {"moved", {"Margins that moved", "マージンが変化した受信局"}},
        {"added", {"Added", "追加された回線・局"}},
        {"removed", {"Removed", "削除された回線・局"}},
        {"changed", {"Changed", "変更あり"}},
        {"maps", {"Maps that differ", "異なる地図"}},
        {"inputs", {"Inputs that differ", "異なる入力"}},
        {"settings", {"Settings that differ", "異なる設定"}},
        {"id", {"Id", "識別名"}},
        {"margin_a_db", {"Margin in A, dB", "A のマージン（dB）"}},
        {"margin_b_db", {"Margin in B, dB", "B のマージン（dB）"}},
        {"change_db", {"Change, dB", "変化（dB）"}},
        {"cause", {"Because of", "主な原因"}},
        {"frequency_mhz", {"MHz", "MHz"}},
        {"margin_db", {"Margin, dB", "マージン（dB）"}},
        {"key", {"Key", "項目"}},
        {"a", {"A", "A"}},
        {"b", {"B", "B"}},
        {"map", {"Map", "地図"}},
        {"difference", {"Difference", "相違"}},
        {"cells", {"Cells", "セル数"}},
        {"cells_differing", {"That differ", "異なるセル"}},
        {"greatest_change_db", {"Greatest change, dB", "最大の変化（dB）"}},
        {"role", {"Role", "種類"}},
        {"file", {"File", "ファイル"}},
        {"only in A", {"only in A", "A のみ"}},
        {"only in B", {"only in B", "B のみ"}},
        {"another grid or kind", {"another grid or kind", "格子または種類が異なる"}},
        {"its own limit", {"its own limit", "自局の許容値"}},
        {"the deployments", {"the deployments", "新規システム"}}};
    const auto found = words.find(key);
    return found == words.end() ? key : found->second[is_japanese ? 1 : 0];
}

std::vector<std::string> header_of(const PlainTable& table, bool is_japanese) {
    std::vector<std::string> header(table.columns.size());
    std::ranges::transform(table.columns, header.begin(),
                           [&](const ColumnValues& values) { return worded(values.column.name, is_japanese); });
    return header;
}

std::vector<std::string> cells_of(const ResultDifferences& found, const PlainTable& table, std::size_t row,
                                  bool is_japanese) {
    std::vector<std::string> cells(table.columns.size());
    std::ranges::transform(table.columns, cells.begin(), [&](const ColumnValues& values) -> std::string {
        const std::string& name = values.column.name;
        if (values.column.kind == CellKind::text) {
            const std::string& text = values.texts[row];
            return is_japanese && (name == "difference" || text.find(' ') != std::string::npos) ? worded(text, true)
                                                                                                : text;
        }
        const double number = values.numbers[row];
        if (name.starts_with("margin") && number > found.margin_cap_db) {
            return fmt::format("{:g}+", found.margin_cap_db);
        }
        return std::isnan(number) ? "" : fmt::format(fmt::runtime(name.ends_with("_db") ? "{:.2f}" : "{:.9g}"), number);
    });
    return cells;
}

std::string compare_answer(const ResultDifferences& found, bool is_japanese) {
    if (found.is_empty()) {
        return is_japanese ? "2 つの結果に違いはありません。" : "The two results do not differ.";
    }
    return fmt::format(
        fmt::runtime(
            is_japanese ? "共通の受信局 {0} 局のうち、{1} 局が新たに基準を満たさなくなり、{2} "
                          "局が新たに満たします。追加は {3}、削除は {4} です。"
                        : "Of the {} receivers in both, {} newly fail and {} newly pass. Rows added: {}; removed: {}."),
        grouped(found.common_receivers), grouped(found.newly_failing.rows()), grouped(found.newly_passing.rows()),
        grouped(found.added.rows()), grouped(found.removed.rows()));
}

Json rows_json(const PlainTable& table) {
    Json rows = Json::array();
    for (std::size_t row = 0; row < table.rows(); ++row) {
        Json& entry = rows.emplace_back();
        for (const ColumnValues& values : table.columns) {
            if (values.column.kind == CellKind::text) {
                entry[values.column.name] = values.texts[row];
            } else {
                const double number = values.numbers[row];
                entry[values.column.name] = values.column.kind == CellKind::whole && std::isfinite(number)
                                                ? Json(std::llround(number))
                                                : Json(number);
            }
        }
    }
    return rows;
}

} // namespace

std::string compare_text(const ResultDifferences& found, bool lists_all) {
    constexpr std::size_t most_listed = 10;
    std::string text = fmt::format("A: {} ({})\nB: {} ({})\n{}\n", found.files[0], found.titles[0], found.files[1],
                                   found.titles[1], compare_answer(found, false));
    for (const PlainTable* table : found.tables()) {
        const std::size_t listed = lists_all ? table->rows() : std::min(table->rows(), most_listed);
        std::vector<std::vector<std::string>> rows{header_of(*table, false)};
        for (std::size_t row = 0; row < listed; ++row) {
            rows.push_back(cells_of(found, *table, row, false));
        }
        const auto is_text = [](const ColumnValues& values) { return values.column.kind == CellKind::text; };
        const std::size_t left = std::ranges::find_if_not(table->columns, is_text) - table->columns.begin();
        text += listed == 0 ? ""
                            : fmt::format("\n{}: {}\n{}", worded(table->name, false), grouped(table->rows()),
                                          text_table(rows, left));
        text += listed < table->rows() ? fmt::format("and {} more; --all lists them\n", grouped(table->rows() - listed))
                                       : "";
    }
    return text;
}

std::string compare_json(const ResultDifferences& found) {
    Json json{{"a", found.files[0]},
              {"b", found.files[1]},
              {"differs", !found.is_empty()},
              {"common_receivers", found.common_receivers},
              {"threshold_db", found.threshold_db},
              {"margin_cap_db", found.margin_cap_db}};
    for (const PlainTable* table : {&found.newly_failing, &found.newly_passing, &found.added, &found.removed}) {
        json[table->name] = table->columns.front().texts;
    }
    for (const PlainTable* table : {&found.moved, &found.changed, &found.maps, &found.inputs, &found.settings}) {
        json[table->name] = rows_json(*table);
    }
    return dump(json);
}

std::string compare_report(const ResultDifferences& found, bool is_japanese) {
    constexpr std::size_t most_listed = 1000;
    const auto say = [&](const char* english, const char* japanese, const auto&... figures) {
        return fmt::format(fmt::runtime(is_japanese ? japanese : english), figures...);
    };
    std::string html =
        "<p class=\"answer\">" + xml_text(compare_answer(found, is_japanese)) + "</p>\n" +
        html_table(say("Results", "比較した結果"), "ttt", {},
                   {{{"A", found.files[0], found.titles[0]}}, {{"B", found.files[1], found.titles[1]}}}) +
        paragraph(say("A margin has moved if it changes by more than {:g} dB. Margins above {:g} dB count as equal.",
                      "{:g} dB を超える差を変化とします。{:g} dB を超えるマージンは同じ値として扱います。",
                      found.threshold_db, found.margin_cap_db));
    // The few lines that explain the rest come first.
    for (const PlainTable* table : {&found.settings, &found.inputs, &found.maps, &found.newly_failing,
                                    &found.newly_passing, &found.added, &found.removed, &found.changed, &found.moved}) {
        std::string kinds;
        std::ranges::transform(table->columns, std::back_inserter(kinds), [](const ColumnValues& values) {
            return values.column.kind == CellKind::text ? 't' : 'n';
        });
        std::vector<TableRow> rows(std::min(table->rows(), most_listed));
        for (std::size_t row = 0; row < rows.size(); ++row) {
            rows[row] = {cells_of(found, *table, row, is_japanese)};
        }
        html += html_table(fmt::format("{}: {}", worded(table->name, is_japanese), grouped(table->rows())), kinds,
                           header_of(*table, is_japanese), rows);
        html += paragraph(rows.size() < table->rows()
                              ? say("These are the first {}. A workbook has them all.",
                                    "最初の {} 件です。すべての行はワークブックに出力できます。", grouped(rows.size()))
                              : "");
    }
    return html_page(say("Comparison of two results", "2 つの結果の比較"), is_japanese, html);
}

PlainTable compare_counts(const ResultDifferences& found) {
    PlainTable table = PlainTable::with_header(
        "summary", {{"key", CellKind::text}, {"number", CellKind::real}, {"text", CellKind::text}});
    table.add_row({"a", unread, found.files[0]});
    table.add_row({"b", unread, found.files[1]});
    table.add_row({"threshold_db", found.threshold_db, ""});
    table.add_row({"common_receivers", double(found.common_receivers), ""});
    for (const PlainTable* one : found.tables()) {
        table.add_row({one->name, double(one->rows()), ""});
    }
    return table;
}

} // namespace rikaku
