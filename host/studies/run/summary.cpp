#include "rikaku/host/studies/run/summary.hpp"

#include "rikaku/host/studies/run/basis_summary.hpp"
#include "rikaku/host/studies/run/protected_summary.hpp"

#include <algorithm>
#include <ranges>
#include <set>

namespace rikaku {
namespace {

constexpr std::size_t most_worst_listed = 10;

/// Each name is also the kind of the flag's finding.
constexpr std::array<std::pair<int, const char*>, 4> flag_names{
    {{flag::obstructed_wanted_path, "obstructed_wanted_path"},
     {flag::co_sited_transmitter, "co_sited_transmitter"},
     {flag::terrain_gap, "terrain_gap"},
     {flag::model_out_of_range, "model_out_of_range"}}};

/// A failing receiver, and its strongest interferer's part in that.
struct Failure {
    const ReceiverResult* receiver;
    const ReceiverResult* cause;
    double share;
    std::optional<double> distance_km;
};

std::vector<Failure> worst_failures(const RunResult& result) {
    std::vector<int> rows;
    for (int row = 0; row < static_cast<int>(result.receivers.size()); ++row) {
        if (result.receivers[row].fails()) {
            rows.push_back(row);
        }
    }
    std::ranges::stable_sort(rows, {}, [&](int row) { return result.receivers[row].margin_db; });
    rows.resize(std::min(rows.size(), most_worst_listed));
    std::vector<Failure> failures;
    for (const int row : rows) {
        const ReceiverResult& receiver = result.receivers[row];
        const auto listed = std::ranges::equal_range(result.pairs, row, {}, &PairResult::victim);
        const auto pair = std::ranges::find(listed, receiver.strongest_interferer, &PairResult::interferer);
        const bool is_listed = pair != listed.end();
        failures.push_back({&receiver, &result.receivers[receiver.strongest_interferer],
                            from_db(receiver.strongest_dbm - (receiver.limit_dbm - receiver.margin_db)),
                            is_listed ? std::optional<double>(pair->budget.distance_km) : std::nullopt});
    }
    return failures;
}

auto count_failing(const RunResult& result) { return std::ranges::count_if(result.receivers, &ReceiverResult::fails); }

std::size_t count_without_transmitter(const RunResult& result) {
    return std::ranges::count_if(result.receivers, [](const ReceiverResult& row) { return row.tx.is_absent; });
}

/// The failing receivers that a row between their own two sites harms most, or harms enough by itself.
std::set<int> failing_by_own_hop(const RunResult& result) {
    constexpr double one_site_km = 0.1;
    std::set<int> rows;
    for (const PairResult& pair : result.pairs) {
        const ReceiverResult& victim = result.receivers[pair.victim];
        const ReceiverResult& other = result.receivers[pair.interferer];
        if (pair.same_route && victim.fails() &&
            (pair.margin_db < 0 || pair.interferer == victim.strongest_interferer) &&
            geodesic_between(make_site(victim.rx.place), make_site(other.rx.place)).distance_km <= one_site_km) {
            rows.insert(pair.victim);
        }
    }
    return rows;
}

std::string failing_percent(const RunResult& result) {
    return fmt::format("{:.1f}",
                       100.0 * double(count_failing(result)) / double(max<std::size_t>(1, result.receiver_count())));
}

/// A receiver that only just fails must not read as 0.0.
std::string margin_figure(double db) {
    return db < 0 && db > -0.1 ? fmt::format("{:.2f}", db) : fmt::format("{:.1f}", db);
}

auto count_flagged(const RunResult& result, int bit) {
    return std::ranges::count_if(result.receivers,
                                 [=](const ReceiverResult& receiver) { return (receiver.flags & bit) != 0; });
}

std::string failure_table(const std::vector<Failure>& failures, const Basis& basis) {
    std::size_t width = std::string_view("Strongest interferer").size();
    for (const Failure& failure : failures) {
        width = std::max({width, failure.receiver->id.size(), failure.cause->id.size()});
    }
    std::string text =
        fmt::format("\n{:<{}}  {:>9}  {:>7}  {:<{}}  {:>5}  {:>6}{}\n", "Worst receivers", width, "Margin dB", "MHz",
                    "Strongest interferer", width, "Share", "km", basis.criteria.empty() ? "" : "  Criterion");
    for (const auto& [receiver, cause, share, distance_km] : failures) {
        text += fmt::format("{:<{}}  {:>9}  {:>7g}  {:<{}}  {:>3.0f} %  {:>6}{}{}\n", receiver->id, width,
                            margin_figure(receiver->margin_db), receiver->frequency_mhz, cause->id, width, 100 * share,
                            distance_km ? fmt::format("{:.1f}", *distance_km) : "", basis.criteria.empty() ? "" : "  ",
                            basis.name_of(receiver->criterion));
    }
    return text;
}

std::string map_line(const MapSummary& map) {
    std::string line = fmt::format("Map {} ({}): {} of {} km2 fail", map.name, map.kind,
                                   grouped(std::llround(map.failing_area_km2)), grouped(std::llround(map.area_km2)));
    if (const auto farthest = std::ranges::max_element(map.separation_km);
        farthest != map.separation_km.end() && *farthest > 0) {
        line += fmt::format(", out to {:.1f} km on bearing {}", *farthest, farthest - map.separation_km.begin());
    }
    return line + (map.shares_profiles ? " (approximate: the cells share profiles)\n" : "\n");
}

Json map_json(const MapSummary& map) {
    Json json{{"name", map.name},
              {"kind", map.kind},
              {"cells", map.cells},
              {"area_km2", map.area_km2},
              {"failing_area_km2", map.failing_area_km2},
              {"pairs_in_scope", map.pairs_in_scope},
              {"pairs_evaluated", map.pairs_evaluated}};
    if (!map.separation_km.empty()) {
        json["separation_km"] = std::ranges::max(map.separation_km);
        json["bearings_at_edge"] = std::ranges::count(map.reaches_edge, 1);
        json["coordination_area_km2"] = map.coordination_area_km2;
        json["shared_profiles"] = map.shares_profiles;
    }
    return json;
}

std::vector<Finding> result_findings(const RunResult& result) {
    std::vector<Finding> found;
    const auto warn = [&](const auto& holds, std::string_view key, const char* thing, const auto&... more) {
        std::vector<std::string> ids;
        for (const ReceiverResult& receiver : result.receivers | std::views::filter(holds)) {
            ids.push_back(receiver.id);
        }
        if (!ids.empty()) {
            // That rain is not computed holds for a whole system, so no one link is named.
            found.push_back(
                finding(key, key == "outage_unknown.rain" ? some(ids.size(), thing) : some(ids, thing), more...)
                    .about(ids));
        }
    };
    const ModelFacts facts = facts_of(result.basis.model);
    for (const auto& [bit, name] : flag_names) {
        const bool is_charged = bit == flag::obstructed_wanted_path && result.basis.charges_diffraction;
        warn([mask = bit](const ReceiverResult& r) { return (r.flags & mask) != 0; },
             is_charged ? "obstructed_wanted_path.charged" : name, "part.receiver", label_of(result.basis.model),
             facts.least_frequency_ghz, facts.greatest_frequency_ghz);
    }
    const auto row_of = [&](const ReceiverResult& r) { return int(&r - result.receivers.data()); };
    const std::set<int> by_own_hop = failing_by_own_hop(result);
    warn([&](const ReceiverResult& r) { return by_own_hop.contains(row_of(r)); }, "own_hop_failure", "part.receiver");
    warn(
        [&](const ReceiverResult& r) {
            return result.has_rain_rate && std::cmp_less(row_of(r), result.link_count) && !r.tx.is_absent &&
                   !r.rx.is_absent && std::isnan(r.rain.outage_percent);
        },
        "outage_unknown.rain", "part.link");
    warn([](const ReceiverResult& r) { return r.multipath.is_out_of_range; }, "multipath_range.links", "part.link");
    warn(
        [](const ReceiverResult& r) {
            return !std::isnan(r.multipath.occurrence_percent) && std::isnan(r.multipath.outage_percent);
        },
        "outage_unknown.multipath", "part.link");
    std::ranges::copy(map_findings(result.maps), std::back_inserter(found));
    return found;
}

std::string run_text(const RunResult& result) {
    const auto failing = count_failing(result);
    std::string text = fmt::format("{}\nReceivers failing: {} of {} ({} %)\n", result.name, grouped(failing),
                                   grouped(result.receiver_count()), failing_percent(result));
    const std::size_t only_send = result.receivers.size() - result.receiver_count();
    if (const std::size_t only_receive = count_without_transmitter(result); only_send + only_receive > 0) {
        text += fmt::format("Rows with one end: {} without a transmitter, {} without a receiver\n",
                            grouped(only_receive), grouped(only_send));
    }
    text += protected_text(result) + outage_text(result);
    if (failing > 0) {
        text += failure_table(worst_failures(result), result.basis);
    }
    text += result.maps.empty() ? "" : "\n";
    for (const MapSummary& map : result.maps) {
        text += map_line(map);
    }
    return text;
}

Json run_headline(const RunResult& result) {
    if (result.link_count == 0 && !result.maps.empty()) {
        const MapSummary& map = result.maps.front();
        if (map.separation_km.empty()) {
            return headline("answerArea", {map.name, grouped(std::llround(map.failing_area_km2)),
                                           grouped(std::llround(map.area_km2))});
        }
        return headline(std::ranges::count(map.reaches_edge, 1) > 0 ? "answerZoneEdge" : "answerZone",
                        {map.name, fmt::format("{:.1f}", std::ranges::max(map.separation_km))});
    }
    const std::vector<Failure> worst = worst_failures(result);
    if (worst.empty()) {
        return headline("answerPasses", {grouped(result.receiver_count())});
    }
    return headline("answerFails",
                    {grouped(count_failing(result)), grouped(result.receiver_count()), failing_percent(result),
                     worst.front().receiver->id, margin_figure(worst.front().receiver->margin_db)});
}

} // namespace

std::vector<Finding> map_findings(const std::vector<MapSummary>& maps) {
    std::vector<Finding> found;
    for (const MapSummary& map : maps) {
        const auto warn = [&](std::int64_t count, const char* thing, const char* key) {
            if (count > 0) {
                found.push_back(finding(key, some(count, thing)).within("part.in_map", map.name));
            }
        };
        warn(std::ranges::count(map.reaches_edge, 1), "part.bearing", "zone_at_map_edge");
        warn(map.cells_off_terrain, "part.cell", "cells_off_terrain");
        warn(map.cells_over_gaps, "part.cell", "terrain_gap.map");
    }
    return found;
}

Json run_figures(const RunResult& result) {
    Json worst = Json::array();
    for (const auto& [receiver, cause, share, distance_km] : worst_failures(result)) {
        worst.push_back({{"id", receiver->id},
                         {"margin_db", receiver->margin_db},
                         {"frequency_mhz", receiver->frequency_mhz},
                         {"interferer", cause->id},
                         {"share", share},
                         {"distance_km", distance_km ? Json(*distance_km) : Json()}});
        if (!result.basis.criteria.empty()) {
            worst.back()["criterion"] = result.basis.name_of(receiver->criterion);
        }
    }
    Json flagged;
    for (const auto& [bit, name] : flag_names) {
        flagged[name] = count_flagged(result, bit);
    }
    Json maps = Json::array();
    std::ranges::transform(result.maps, std::back_inserter(maps), map_json);
    Json json({{"name", result.name},
               {"links", result.link_count},
               {"receivers", result.receiver_count()},
               {"rows_without_receiver", result.receivers.size() - result.receiver_count()},
               {"rows_without_transmitter", count_without_transmitter(result)},
               {"failing_by_own_hop", failing_by_own_hop(result).size()},
               {"failing", count_failing(result)},
               {"worst", worst},
               {"protected_stations", protected_figures(result)},
               {"flagged", flagged},
               {"maps", maps},
               {"pairs_in_scope", result.stats.pairs_in_scope},
               {"pairs_evaluated", result.stats.pairs_evaluated},
               {"terrain_samples", result.stats.terrain_samples},
               {"paths_over_gaps", result.stats.paths_over_gaps}});
    json.update(outage_figures(result));
    json.update(basis_figures(result.basis, result.receivers));
    return json;
}

Summary make_summary(std::string text, const Json& json, const RunResult& result) {
    const std::string basis = time_text(result.basis, result.receivers) + climate_text(result.basis);
    text += basis.empty() ? "" : "\n" + basis;
    return {std::move(text), json.dump(-1, ' ', false, Json::error_handler_t::replace), {}, result_findings(result)};
}

Summary summary_of_run(const RunResult& result) {
    Json json = run_figures(result);
    json["headline"] = run_headline(result);
    return make_summary(run_text(result), json, result);
}

} // namespace rikaku
