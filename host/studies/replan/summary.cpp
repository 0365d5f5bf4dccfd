#include "rikaku/host/studies/replan/summary.hpp"

#include "rikaku/host/studies/run/summary.hpp"
#include "rikaku/host/wording/text_table.hpp"

#include <map>
#include <ranges>

namespace rikaku {
namespace {

constexpr std::size_t most_rows_listed = 10;

std::string more_words(std::size_t count, std::string_view where) {
    return count > most_rows_listed
               ? fmt::format("and {} more, in --json and {}\n", grouped(count - most_rows_listed), where)
               : "";
}

std::string changes_text(const ReplanResult& result) {
    std::vector<std::vector<std::string>> rows{{"Changed rows", "MHz", "Polarisation", "Power dBm", "Margin dB"}};
    const auto from_to = [](const std::string& before, const std::string& after) {
        return before == after ? before : before + " > " + after;
    };
    const double cap_db = result.after.rules.margin_cap_db;
    const auto margin = [&](double db) {
        return db > cap_db ? fmt::format("{:g}+", cap_db) : fmt::format("{:.1f}", db);
    };
    for (const RowChange& change : result.changes | std::views::take(most_rows_listed)) {
        rows.push_back(
            {result.after.receivers[change.row].id,
             from_to(fmt::to_string(change.before.frequency_mhz), fmt::to_string(change.after.frequency_mhz)),
             from_to(letter_of(change.before.polarization), letter_of(change.after.polarization)),
             from_to(fmt::to_string(change.power_before_dbm), fmt::to_string(change.power_after_dbm)),
             from_to(margin(result.margin_before_db[change.row]),
                     margin(result.after.receivers[change.row].margin_db))});
    }
    return result.changes.empty() ? "" : "\n" + text_table(rows) + more_words(result.changes.size(), "/replan/changes");
}

std::string blocked_text(const ReplanResult& result) {
    std::string text = result.blocked.empty() ? "" : "\nStill failing\n";
    for (const BlockedReceiver& blocked : result.blocked | std::views::take(most_rows_listed)) {
        const ReceiverResult& receiver = result.after.receivers[blocked.row];
        text += fmt::format("{} at {:.1f} dB, {:.0f} % from {}: {}\n", receiver.id, receiver.margin_db,
                            100 * blocked.share, result.after.receivers[blocked.interferer].id, blocked.reason);
    }
    return text + more_words(result.blocked.size(), "/replan/blocked");
}

std::string replan_text(const ReplanResult& result, const ReplanOptions& options) {
    const std::string failing =
        result.target_margin_db > 0 ? fmt::format("under {:g} dB", result.target_margin_db) : "failing";
    std::string text = fmt::format(
        "{}\nReceivers {}: {} before, {} after, of {}\nHops moved: {} of {}; {} had failed, and {} could move\n",
        result.after.name, failing, grouped(result.failing_before), grouped(result.failing_after),
        grouped(result.after.receiver_count()), grouped(result.hops_moved), grouped(result.hops),
        grouped(result.hops_failing_before), grouped(result.hops_movable));
    text += options.cost_column.empty() ? "" : fmt::format("Cost: {:g}\n", result.cost);
    if (options.lower_power_db > 0) {
        text += fmt::format("Rows with less power: {}\n", std::ranges::count_if(result.changes, [](const RowChange& c) {
                                return c.power_after_dbm < c.power_before_dbm;
                            }));
    }
    for (const PlanUse& plan : options.pack ? result.plans : std::vector<PlanUse>()) {
        text += fmt::format("Channels used of the plan from {:g} MHz: {} before, {} after\n", plan.first_mhz,
                            plan.used_before, plan.used_after);
    }
    const std::map<std::string, std::string> endings{{"convergence", "found nothing more"},
                                                     {"iterations", "reached their limit"},
                                                     {"time", "reached its time limit"},
                                                     {"interrupt", "was interrupted"}};
    return text + changes_text(result) + blocked_text(result) +
           fmt::format("\nThe search took {} and {}. The figures are those of a fresh run.\n",
                       counted(result.iterations, "iteration"), endings.at(result.stopped_by));
}

Json replan_json(const ReplanResult& result) {
    const auto id_of = [&](int row) { return result.after.receivers[row].id; };
    const auto list = [](const auto& items, const auto& json_of) {
        Json json = Json::array();
        std::ranges::transform(items, std::back_inserter(json), json_of);
        return json;
    };
    const auto change_json = [&](const RowChange& c) {
        return Json{{"id", id_of(c.row)},
                    {"frequency_mhz", {c.before.frequency_mhz, c.after.frequency_mhz}},
                    {"polarization", Json::array({letter_of(c.before.polarization), letter_of(c.after.polarization)})},
                    {"power_dbm", {c.power_before_dbm, c.power_after_dbm}},
                    {"margin_db", {result.margin_before_db[c.row], result.after.receivers[c.row].margin_db}}};
    };
    const auto blocked_json = [&](const BlockedReceiver& b) {
        return Json{{"id", id_of(b.row)},
                    {"margin_db", result.after.receivers[b.row].margin_db},
                    {"interferer", id_of(b.interferer)},
                    {"share", b.share},
                    {"reason", b.reason}};
    };
    const auto plan_json = [](const PlanUse& plan) {
        return Json{{"first_mhz", plan.first_mhz}, {"used_before", plan.used_before}, {"used_after", plan.used_after}};
    };
    Json json = run_figures(result.after);
    json.update({{"headline", headline("answerReplan", {grouped(result.failing_before), grouped(result.failing_after),
                                                        grouped(result.hops_moved), grouped(result.hops)})},
                 {"target_margin_db", result.target_margin_db},
                 {"failing_before", result.failing_before},
                 {"failing_after", result.failing_after},
                 {"hops", result.hops},
                 {"hops_movable", result.hops_movable},
                 {"hops_failing_before", result.hops_failing_before},
                 {"hops_moved", result.hops_moved},
                 {"cost", result.cost},
                 {"stopped_by", result.stopped_by},
                 {"iterations", result.iterations},
                 {"pairs_scanned", result.pairs_scanned},
                 {"pairs_kept", result.pairs_kept},
                 {"regions", result.regions},
                 {"verifying_runs", result.verifying_runs},
                 {"plans", list(result.plans, plan_json)},
                 {"off_plan", list(result.off_plan_rows, id_of)},
                 {"unvacated", list(result.unvacated_rows, id_of)},
                 {"blocked", list(result.blocked, blocked_json)},
                 {"changes", list(result.changes, change_json)}});
    return json;
}

} // namespace

Summary summary_of_replan(const ReplanResult& result, const ReplanOptions& options) {
    return make_summary(replan_text(result, options), replan_json(result), result.after);
}

} // namespace rikaku
