#include "rikaku/host/cli/summary.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>

namespace rikaku::cli {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::size_t most_worst_listed = 10;

struct FlagWords {
    int bit;
    const char* name;
    const char* meaning;
};

constexpr std::array<FlagWords, 4> flag_words{{
    {flag::obstructed_wanted_path, "obstructed_wanted_path",
     "the wanted path is obstructed, which the wanted level ignores"},
    {flag::co_sited_transmitter, "co_sited_transmitter",
     "a transmitter at the same site is left out of the sum; see /co_sited"},
    {flag::terrain_gap, "terrain_gap",
     "a path crosses a void, or ground that no raster covers and that was taken as sea level"},
    {flag::model_out_of_range, "model_out_of_range", "P.452 was used outside its range of 0.1 to 50 GHz"},
}};

std::string dump(const Json& json) { return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n"; }

template <class Whole>
std::string grouped(Whole number) {
    std::string digits = std::to_string(number);
    for (std::size_t at = digits.size(); at > 3; at -= 3) {
        digits.insert(at - 3, ",");
    }
    return digits;
}

template <class Whole>
std::string counted(Whole number, std::string_view thing) {
    return fmt::format("{} {}{}", grouped(number), thing, number == 1 ? "" : "s");
}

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
        const auto pair = std::ranges::lower_bound(result.pairs, row, {}, &PairResult::victim);
        const bool is_listed = pair != result.pairs.end() && pair->victim == row;
        failures.push_back({&receiver, &result.receivers[receiver.strongest_interferer],
                            from_db(receiver.strongest_dbm - receiver.interference_dbm),
                            is_listed ? std::optional<double>(pair->budget.distance_km) : std::nullopt});
    }
    return failures;
}

auto count_failing(const RunResult& result) { return std::ranges::count_if(result.receivers, &ReceiverResult::fails); }

auto count_flagged(const RunResult& result, int bit) {
    return std::ranges::count_if(result.receivers,
                                 [=](const ReceiverResult& receiver) { return (receiver.flags & bit) != 0; });
}

std::string failure_table(const std::vector<Failure>& failures) {
    std::size_t width = std::string_view("Strongest interferer").size();
    for (const Failure& failure : failures) {
        width = std::max({width, failure.receiver->id.size(), failure.cause->id.size()});
    }
    std::string text = fmt::format("\n{:<{}}  {:>9}  {:>7}  {:<{}}  {:>5}  {:>6}\n", "Worst receivers", width,
                                   "Margin dB", "MHz", "Strongest interferer", width, "Share", "km");
    for (const auto& [receiver, cause, share, distance_km] : failures) {
        text += fmt::format("{:<{}}  {:>9.1f}  {:>7g}  {:<{}}  {:>3.0f} %  {:>6}\n", receiver->id, width,
                            receiver->margin_db, receiver->frequency_mhz, cause->id, width, 100 * share,
                            distance_km ? fmt::format("{:.1f}", *distance_km) : "");
    }
    return text;
}

} // namespace

std::string run_text(const RunSummary& summary) {
    const RunResult& result = summary.result;
    const auto failing = count_failing(result);
    std::string text =
        fmt::format("{}\nReceivers failing: {} of {} ({:.1f} %)\n", result.name, grouped(failing),
                    grouped(result.receivers.size()), 100.0 * double(failing) / double(result.receivers.size()));
    if (failing > 0) {
        text += failure_table(worst_failures(result));
    }
    return text + fmt::format("\nEvaluated {} of {} in scope in {:.1f} s on {} ({}, {}).\nResult: {}\n",
                              grouped(result.stats.pairs_evaluated), counted(result.stats.pairs_in_scope, "pair"),
                              summary.seconds, result.backend, result.hardware, counted(result.threads, "thread"),
                              summary.output.string());
}

std::string run_json(const RunSummary& summary) {
    const RunResult& result = summary.result;
    Json worst = Json::array();
    for (const auto& [receiver, cause, share, distance_km] : worst_failures(result)) {
        worst.push_back({{"id", receiver->id},
                         {"margin_db", receiver->margin_db},
                         {"frequency_mhz", receiver->frequency_mhz},
                         {"interferer", cause->id},
                         {"share", share},
                         {"distance_km", distance_km ? Json(*distance_km) : Json()}});
    }
    Json flagged;
    for (const FlagWords& words : flag_words) {
        flagged[words.name] = count_flagged(result, words.bit);
    }
    Json seconds;
    for (const auto& [stage, value] : result.stats.stage_seconds) {
        seconds[stage] = value;
    }
    seconds["total"] = summary.seconds;
    return dump({{"name", result.name},
                 {"scenario", summary.scenario.string()},
                 {"output", summary.output.string()},
                 {"backend", result.backend},
                 {"hardware", result.hardware},
                 {"threads", result.threads},
                 {"receivers", result.receivers.size()},
                 {"failing", count_failing(result)},
                 {"worst", worst},
                 {"flagged", flagged},
                 {"pairs_in_scope", result.stats.pairs_in_scope},
                 {"pairs_evaluated", result.stats.pairs_evaluated},
                 {"terrain_samples", result.stats.terrain_samples},
                 {"paths_over_gaps", result.stats.paths_over_gaps},
                 {"seconds", seconds}});
}

std::vector<std::string> flag_warnings(const RunResult& result) {
    std::vector<std::string> warnings;
    for (const FlagWords& words : flag_words) {
        if (const auto count = count_flagged(result, words.bit); count > 0) {
            const auto first = std::ranges::find_if(
                result.receivers, [&](const ReceiverResult& r) { return (r.flags & words.bit) != 0; });
            warnings.push_back(fmt::format("at {} ({}{}), {}", counted(count, "receiver"), count > 1 ? "first " : "",
                                           first->id, words.meaning));
        }
    }
    return warnings;
}

bool all_pass(const std::vector<BackendReport>& reports) {
    return std::ranges::all_of(reports, [](const BackendReport& report) {
        return std::ranges::all_of(report.cases, &Comparison::passes, &SelftestCase::comparison);
    });
}

std::string selftest_text(const std::vector<BackendReport>& reports) {
    std::string text;
    for (const BackendReport& report : reports) {
        text += report.unavailable.empty() ? fmt::format("{} ({})\n", report.backend, report.hardware)
                                           : fmt::format("{}: skipped, {}\n", report.backend, report.unavailable);
        for (const auto& [name, c] : report.cases) {
            text += fmt::format("  {}  {:<15} {} of {} pairs within {} dB, the worst {:.4f} dB\n",
                                c.passes() ? "pass" : "FAIL", name, grouped(c.within_tolerance), grouped(c.pairs),
                                Comparison::tolerance_db, c.worst_error_db);
            if (!c.passes()) {
                text +=
                    fmt::format("        {} wrongly in or out of scope, {} above their bound, {} with a wrong sum\n",
                                c.scope_mismatches, c.above_bound, counted(c.sum_errors, "receiver"));
            }
        }
    }
    return text + (all_pass(reports)
                       ? "Every back end that was tested agrees with the double-precision reference.\n"
                       : "A back end disagrees with the double-precision reference. Do not rely on its results.\n");
}

std::string selftest_json(const std::vector<BackendReport>& reports) {
    Json backends = Json::array();
    for (const BackendReport& report : reports) {
        Json cases = Json::array();
        for (const auto& [name, c] : report.cases) {
            cases.push_back({{"name", name},
                             {"passed", c.passes()},
                             {"pairs", c.pairs},
                             {"within_tolerance", c.within_tolerance},
                             {"worst_error_db", c.worst_error_db},
                             {"scope_mismatches", c.scope_mismatches},
                             {"above_bound", c.above_bound},
                             {"sum_errors", c.sum_errors}});
        }
        backends.push_back({{"backend", report.backend},
                            {"available", report.unavailable.empty()},
                            {"detail", report.hardware + report.unavailable},
                            {"cases", cases}});
    }
    return dump({{"passed", all_pass(reports)}, {"tolerance_db", Comparison::tolerance_db}, {"backends", backends}});
}

} // namespace rikaku::cli
