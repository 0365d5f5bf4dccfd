#include "rikaku/host/studies/compare/receivers.hpp"

#include <map>
#include <unordered_map>

namespace rikaku {
namespace {

/// One result's receivers, by row.
struct ComparedRows {
    std::vector<std::string> ids;
    std::unordered_map<std::string, std::size_t> row_of_id;
    std::vector<double> margins_db;
    std::vector<double> limits_dbm;
    std::map<std::string, std::vector<double>> figures;   ///< What describes the row itself.
    std::vector<std::map<std::string, double>> levels_mw; ///< Of the listed interferers, by id.

    bool receives(std::size_t row) const { return !std::isnan(limits_dbm[row]); }

    ComparedRows(const StoredResult& result, bool is_sharing) : ids(result.receiver_ids()), levels_mw(ids.size()) {
        const auto by_row = [&](const std::string& group, const std::string& of_links, const std::string& of_stations) {
            std::vector<double> values = result.numbers(group + "/links/" + of_links);
            if (!of_stations.empty()) {
                std::ranges::copy(result.numbers(group + "/protected/" + of_stations, ids.size() - values.size()),
                                  std::back_inserter(values));
            }
            values.resize(ids.size(), std::numeric_limits<double>::quiet_NaN());
            return values;
        };
        for (std::size_t row = 0; row < ids.size(); ++row) {
            row_of_id[ids[row]] = row;
        }
        margins_db = by_row(is_sharing ? "/sharing" : "", "margin_db", "margin_db");
        limits_dbm = by_row("", "limit_dbm", "limit_dbm");
        figures = {{"frequency_mhz", by_row("", "frequency_mhz", "frequency_mhz")},
                   {"wanted_dbm", by_row("", "wanted_dbm", "wanted_dbm")}};
        for (const std::string name : {"lat", "lon", "height_m"}) {
            figures["tx_" + name] = by_row("", "tx_" + name, "");
            figures["rx_" + name] = by_row("", "rx_" + name, name);
        }
        const std::vector<double> victims = is_sharing ? std::vector<double>() : result.numbers("/pairs/victim");
        if (victims.empty()) {
            return;
        }
        const std::vector<double> interferers = result.numbers("/pairs/interferer", victims.size());
        const std::vector<double> levels_dbm = result.numbers("/pairs/interference_dbm", victims.size());
        const auto is_row = [&](double row) { return row >= 0 && row < double(ids.size()); };
        for (std::size_t pair = 0; pair < victims.size(); ++pair) {
            if (!is_row(victims[pair]) || !is_row(interferers[pair])) {
                result.refuse("a pair names a row that does not exist; the file is damaged");
            }
            levels_mw[to_int(victims[pair])][ids[to_int(interferers[pair])]] = from_db(levels_dbm[pair]);
        }
    }
};

/// The receiver's own limit, if that moved by over half as much as its margin. Otherwise the interferer whose level
/// changed most in that direction.
std::string cause_of(const ComparedRows& a, std::size_t in_a, const ComparedRows& b, std::size_t in_b,
                     double change_db) {
    if ((b.limits_dbm[in_b] - a.limits_dbm[in_a]) / change_db > 0.5) {
        return "its own limit";
    }
    std::map<std::string, double> rises_mw = b.levels_mw[in_b];
    for (const auto& [id, level_mw] : a.levels_mw[in_a]) {
        rises_mw[id] -= level_mw;
    }
    const auto effect = [&](const auto& entry) { return change_db < 0 ? entry.second : -entry.second; };
    const auto most = std::ranges::max_element(rises_mw, {}, effect);
    return most != rises_mw.end() && effect(*most) > 0 ? most->first : "";
}

void note_changed_figures(const ComparedRows& a, std::size_t in_a, const ComparedRows& b, std::size_t in_b,
                          ResultDifferences& found) {
    for (const auto& [key, values] : a.figures) {
        const double before = values[in_a];
        const double after = b.figures.at(key)[in_b];
        if (abs(after - before) > (key == "wanted_dbm" ? found.threshold_db : 1e-6) ||
            std::isnan(before) != std::isnan(after)) {
            found.changed.add_row({a.ids[in_a], key, before, after});
        }
    }
}

PlainTable only_in(const std::string& name, const ComparedRows& own, const ComparedRows& other) {
    PlainTable table = PlainTable::with_header(
        name, {{"id", CellKind::text}, {"frequency_mhz", CellKind::real}, {"margin_db", CellKind::real}});
    for (std::size_t row = 0; row < own.ids.size(); ++row) {
        // A row that has lost its receiver, or gained one, counts as such too.
        const auto match = other.row_of_id.find(own.ids[row]);
        if (match == other.row_of_id.end() || (own.receives(row) && !other.receives(match->second))) {
            table.add_row({own.ids[row], own.figures.at("frequency_mhz")[row], own.margins_db[row]});
        }
    }
    return table;
}

} // namespace

void compare_receivers(const StoredResult& result_a, const StoredResult& result_b, ResultDifferences& found) {
    const ComparedRows a(result_a, found.compares_sharing);
    const ComparedRows b(result_b, found.compares_sharing);
    found.added = only_in("added", b, a);
    found.removed = only_in("removed", a, b);
    found.changed = PlainTable::with_header(
        "changed", {{"id", CellKind::text}, {"key", CellKind::text}, {"a", CellKind::real}, {"b", CellKind::real}});
    std::vector<std::tuple<double, std::size_t, std::size_t>> moves;
    for (std::size_t in_b = 0; in_b < b.ids.size(); ++in_b) {
        const auto match = a.row_of_id.find(b.ids[in_b]);
        if (match == a.row_of_id.end()) {
            continue;
        }
        note_changed_figures(a, match->second, b, in_b, found);
        if (!a.receives(match->second) || !b.receives(in_b)) {
            continue;
        }
        // A receiver that no deployment reaches has a margin that is no failure.
        const auto capped = [&](double db) {
            return std::isnan(db) ? found.margin_cap_db : min(db, found.margin_cap_db);
        };
        const double before_db = capped(a.margins_db[match->second]);
        const double after_db = capped(b.margins_db[in_b]);
        found.common_receivers += std::isnan(b.margins_db[in_b]) ? 0 : 1;
        if (abs(after_db - before_db) > found.threshold_db || (before_db < 0) != (after_db < 0)) {
            moves.emplace_back(after_db - before_db, match->second, in_b);
        }
    }
    std::ranges::stable_sort(moves, {}, [](const auto& move) { return -abs(std::get<0>(move)); });
    const std::vector<Column> header{{"id", CellKind::text},
                                     {"margin_a_db", CellKind::real},
                                     {"margin_b_db", CellKind::real},
                                     {"change_db", CellKind::real},
                                     {"cause", CellKind::text}};
    found.moved = PlainTable::with_header("moved", header);
    found.newly_failing = PlainTable::with_header("newly_failing", header);
    found.newly_passing = PlainTable::with_header("newly_passing", header);
    for (const auto& [change_db, in_a, in_b] : moves) {
        const std::vector<PlainTable::Cell> row{b.ids[in_b], a.margins_db[in_a], b.margins_db[in_b], change_db,
                                                found.compares_sharing ? "the deployments"
                                                                       : cause_of(a, in_a, b, in_b, change_db)};
        found.moved.add_row(row);
        if (const bool fails = b.margins_db[in_b] < 0; fails != (a.margins_db[in_a] < 0)) {
            (fails ? found.newly_failing : found.newly_passing).add_row(row);
        }
    }
}

} // namespace rikaku
