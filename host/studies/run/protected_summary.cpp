#include "rikaku/host/studies/run/protected_summary.hpp"

#include "rikaku/host/runtime/assess.hpp"

#include <algorithm>

namespace rikaku {
namespace {

std::span<const ReceiverResult> protected_stations_of(const RunResult& result) {
    return std::span(result.receivers).subspan(result.link_count);
}

std::string margin_words(const ReceiverResult& station, const RunResult& result) {
    if (station.strongest_interferer < 0) {
        return "passes, with no interferer in scope";
    }
    const double cap_db = result.rules.margin_cap_db;
    // Rounding down keeps a failure from reading as 0.0.
    const double db = floor(10 * shown_margin_db(station.margin_db, station.margin_floor_db, cap_db)) / 10;
    return fmt::format("{}, margin {}{:.1f} dB, strongest interferer {}", station.fails() ? "FAILS" : "passes",
                       db > cap_db ? "at least " : "", db, result.receivers[station.strongest_interferer].id);
}

} // namespace

std::string protected_text(const RunResult& result) {
    constexpr std::size_t most_listed = 10;
    std::vector<const ReceiverResult*> stations;
    for (const ReceiverResult& station : protected_stations_of(result)) {
        stations.push_back(&station);
    }
    if (stations.empty() || result.link_count == 0) {
        return "";
    }
    std::ranges::stable_sort(stations, {}, &ReceiverResult::margin_db);
    std::string text;
    for (const ReceiverResult* station : std::span(stations).first(min(stations.size(), most_listed))) {
        text += fmt::format("Protected station {}: {}\n", station->id, margin_words(*station, result));
    }
    if (stations.size() > most_listed) {
        text += fmt::format("These are the worst of {} protected stations, of which {} fail\n", stations.size(),
                            std::ranges::count_if(stations, &ReceiverResult::fails));
    }
    return text;
}

Json protected_figures(const RunResult& result) {
    Json stations = Json::array();
    for (const ReceiverResult& station : protected_stations_of(result)) {
        const int strongest = station.strongest_interferer;
        stations.push_back({{"id", station.id},
                            {"margin_db", station.margin_db},
                            {"margin_floor_db", station.margin_floor_db},
                            {"interferer", strongest < 0 ? Json() : Json(result.receivers[strongest].id)}});
    }
    return stations;
}

} // namespace rikaku
