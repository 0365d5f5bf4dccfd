#include "rikaku/results/export/stored_stations.hpp"
#include "rikaku/results/report/report_data.hpp"

#include <algorithm>
#include <map>
#include <numeric>

namespace rikaku {
namespace {

using nlohmann::json;

// With these, 100,000 links and more take some 10 MB.
constexpr std::size_t most_report_rows = 105'000;
constexpr std::size_t most_rows_with_interferers = 8000;
constexpr std::size_t most_interferers = 5;
constexpr std::size_t most_report_changes = 5000;

std::vector<double> of_all_receivers(const StoredResult& result, const std::string& group, const std::string& name,
                                     std::size_t count) {
    std::vector<double> values = result.numbers(group + "/links/" + name);
    std::ranges::copy(result.numbers(group + "/protected/" + name, count - values.size()), std::back_inserter(values));
    return values;
}

/// Classes of 2 dB from -40 to 40. The outer ones take all beyond them.
std::vector<int> spread_of(const std::vector<double>& margins_db) {
    std::vector<int> counts(41);
    for (const double db : margins_db) {
        if (!std::isnan(db)) {
            ++counts[to_int(clamp(db / 2 + 20, 0.0, 40.0))];
        }
    }
    return counts;
}

class ReceiverTables {
public:
    explicit ReceiverTables(const StoredResult& result)
        : result_(&result), group_(result.has("/sharing") ? "/sharing" : ""), stations_(result),
          margins_db_(column("margin_db")), order_(stations_.ids.size()) {
        std::iota(order_.begin(), order_.end(), 0);
        std::erase_if(order_, [&](int row) {
            return !stations_.receives[row] || (is_sharing() && std::isinf(margins_db_[row]));
        });
        std::ranges::stable_sort(order_, {},
                                 [&](int row) { return std::isnan(margins_db_[row]) ? infinity : margins_db_[row]; });
        order_.resize(min(order_.size(), most_report_rows));
    }

    /// The rows, as the report lists them.
    const std::vector<int>& order() const { return order_; }

    json counts() const {
        const auto links = static_cast<std::ptrdiff_t>(stations_.transmitters.size());
        const auto fails = [](double db) { return db < 0; };
        return {{"links", links},
                {"receivers", std::ranges::count(stations_.receives, true)},
                {"protected", std::ssize(margins_db_) - links},
                {"failing", std::ranges::count_if(margins_db_, fails)},
                {"pairs_in_scope", result_->number_attribute("/stats", "pairs_in_scope")},
                {"pairs_evaluated", result_->number_attribute("/stats", "pairs_evaluated")},
                {"spread", spread_of(margins_db_)}};
    }

    json receivers() const {
        const double cap_db = result_->number_attribute("/", "margin_cap_db");
        const std::vector<double> floors_db = is_sharing() ? margins_db_ : column("margin_floor_db");
        const std::vector<double> frequencies_mhz = of_all_receivers(*result_, "", "frequency_mhz", margins_db_.size());
        const std::vector<double> flags = column("flags");
        const auto list = [&](int decimals, const auto& value_of) {
            std::vector<double> values(order_.size());
            std::ranges::transform(order_, values.begin(), value_of);
            return rounded_list(values, decimals);
        };
        const auto sender = [&](std::size_t row) {
            return row < stations_.transmitters.size() ? stations_.transmitters[row] : LatLon{infinity, infinity};
        };
        std::vector<std::string> ids(order_.size());
        std::ranges::transform(order_, ids.begin(), [&](int row) { return stations_.ids[row]; });
        return {{"id", ids},
                {"criterion", deciding_criteria()},
                {"lat", list(4, [&](int row) { return stations_.receivers[row].lat_deg; })},
                {"lon", list(4, [&](int row) { return stations_.receivers[row].lon_deg; })},
                {"tx_lat", list(4, [&](int row) { return sender(row).lat_deg; })},
                {"tx_lon", list(4, [&](int row) { return sender(row).lon_deg; })},
                {"frequency_mhz", list(4, [&](int row) { return frequencies_mhz[row]; })},
                {"flags", list(0, [&](int row) { return flags[row]; })},
                // Above the cap only the floor is certain. Rounding down keeps a failure from showing as 0.
                {"margin_db", list(2, [&](int row) {
                     return floor(100 * (floors_db[row] > cap_db ? floors_db[row] : margins_db_[row])) / 100;
                 })}};
    }

    /// For each of the worst receivers, its strongest: id, position, km, dBm and margin.
    json interferers() const {
        std::map<double, std::size_t> place_of_row;
        for (std::size_t i = 0; i < min(order_.size(), most_rows_with_interferers); ++i) {
            place_of_row[order_[i]] = i;
        }
        const std::vector<double> victims = result_->numbers("/pairs/victim");
        const auto of_pairs = [&](const char* name) {
            return result_->numbers(std::string("/pairs/") + name, victims.size());
        };
        const std::array<std::vector<double>, 4> pairs{of_pairs("interferer"), of_pairs("distance_km"),
                                                       of_pairs("interference_dbm"), of_pairs("margin_db")};
        std::vector<json> lists(place_of_row.size(), json::array());
        for (std::size_t i = 0; i < victims.size(); ++i) {
            if (const auto found = place_of_row.find(victims[i]);
                found != place_of_row.end() && lists[found->second].size() < most_interferers) {
                const std::size_t row = link_row(pairs[0][i]);
                const LatLon place = stations_.transmitters[row];
                lists[found->second].push_back({stations_.ids[row], rounded_list({place.lat_deg, place.lon_deg}, 4),
                                                rounded_list({pairs[1][i], pairs[2][i], pairs[3][i]}, 2)});
            }
        }
        return lists;
    }

    /// By the victim's place in the order. Older results have none.
    json paths() const {
        json by_place = json::object();
        if (!result_->has("/worst_paths")) {
            return by_place;
        }
        const json table = group_columns(*result_, "/worst_paths", most_report_rows);
        const std::vector<double> victims = result_->numbers("/worst_paths/victim");
        const std::vector<double> interferers = result_->numbers("/worst_paths/interferer", victims.size());
        const auto points = std::ssize(result_->numbers("/worst_paths/share"));
        const std::vector<double> tops_m = result_->numbers("/worst_paths/top_m", victims.size() * points);
        for (std::ptrdiff_t i = 0; i < std::ssize(victims); ++i) {
            json& path = by_place[std::to_string(std::ranges::find(order_, victims[i]) - order_.begin())];
            for (const char* name : {"distance_km", "tx_m", "rx_m", "radius_km"}) {
                path[name] = table.at(name).at(i);
            }
            path["interferer"] = stations_.ids[link_row(interferers[i])];
            path["top_m"] = rounded_list({tops_m.begin() + i * points, tops_m.begin() + (i + 1) * points}, 0);
        }
        return by_place;
    }

private:
    bool is_sharing() const { return !group_.empty(); }
    std::vector<double> column(const std::string& name) const {
        return of_all_receivers(*result_, group_, name, stations_.ids.size());
    }

    /// In the report's order. It is empty if there are no criteria.
    std::vector<std::string> deciding_criteria() const {
        if (is_sharing() || !result_->has("/criteria")) {
            return {};
        }
        std::vector<std::string> by_row = result_->texts("/links/criterion");
        std::ranges::copy(result_->texts("/protected/criterion"), std::back_inserter(by_row));
        by_row.resize(stations_.ids.size());
        std::vector<std::string> names(order_.size());
        std::ranges::transform(order_, names.begin(), [&](int row) { return by_row[row]; });
        return names;
    }

    std::size_t link_row(double row) const {
        if (std::isnan(row) || row < 0 || row >= double(stations_.transmitters.size())) {
            result_->refuse("a pair names a link that it does not have; the file is damaged");
        }
        return static_cast<std::size_t>(row);
    }

    const StoredResult* result_;
    std::string group_; ///< In a sharing study, the margins are those against the deployments.
    StoredStations stations_;
    std::vector<double> margins_db_;
    std::vector<int> order_;
};

json replan_tables(const StoredResult& result) {
    json plan{{"changes", group_columns(result, "/replan/changes", most_report_changes)},
              {"change_count", result.numbers("/replan/changes/row").size()},
              {"plans", group_columns(result, "/replan/plans", most_report_changes)},
              {"blocked", group_columns(result, "/replan/blocked", most_report_changes)},
              {"spread_before", spread_of(result.numbers("/replan/margin_before_db"))}};
    for (const char* name : {"failing_before", "failing_after", "hops", "hops_moved", "target_margin_db"}) {
        plan[name] = result.number_attribute("/replan", name);
    }
    if (result.has("/replan/work_lists")) {
        plan["work_lists"] = group_columns(result, "/replan/work_lists", most_report_changes);
    }
    return plan;
}

} // namespace

json rounded_list(const std::vector<double>& values, int decimals) {
    const double scale = std::pow(10, decimals);
    json list = json::array();
    for (const double value : values) {
        const double rounded = std::round(value * scale) / scale;
        list.push_back(rounded == floor(rounded) && abs(rounded) < 1e15 ? json(static_cast<std::int64_t>(rounded))
                                                                        : json(rounded));
    }
    return list;
}

json group_columns(const StoredResult& result, const std::string& group, std::size_t most_rows) {
    json table;
    for (const StoredResult::Member& member : result.members(group)) {
        if (member.type == StoredResult::Type::text) {
            std::vector<std::string> texts = result.texts(group + "/" + member.name);
            texts.resize(min(texts.size(), most_rows));
            table[member.name] = texts;
        } else if (member.type != StoredResult::Type::group && member.dimensions == 1) {
            std::vector<double> numbers = result.numbers(group + "/" + member.name);
            numbers.resize(min(numbers.size(), most_rows));
            table[member.name] = rounded_list(numbers, 3);
        }
    }
    return table;
}

json report_tables(const StoredResult& result) {
    const ReceiverTables tables(result);
    json data{{"counts", tables.counts()}, {"receivers", tables.receivers()}, {"interferers", json::array()}};
    if (result.has("/sharing")) {
        data["sharing"] = report_sharing(result, tables.order());
    } else {
        data.update({{"interferers", tables.interferers()}, {"paths", tables.paths()}});
    }
    if (result.has("/whatif")) {
        data["whatif"] = group_columns(result, "/whatif", most_report_rows);
        data["variants"] = report_variants(result, tables.order());
        data["limit_percent"] = result.has_attribute("/whatif", "limit_percent")
                                    ? json(result.number_attribute("/whatif", "limit_percent"))
                                    : json();
    }
    if (result.has("/replan")) {
        data["replan"] = replan_tables(result);
    }
    return data;
}

} // namespace rikaku
