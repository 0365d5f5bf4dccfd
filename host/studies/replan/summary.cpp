#include "rikaku/host/studies/replan/summary.hpp"

#include "rikaku/host/studies/run/summary.hpp"
#include "rikaku/host/wording/text_table.hpp"

#include <map>
#include <ranges>

#include <fmt/ranges.h>

namespace rikaku {
namespace {

constexpr std::size_t most_rows_listed = 10;

std::string more_words(std::size_t count, std::string_view where) {
    return count > most_rows_listed
               ? fmt::format("and {} more, in --json and {}\n", grouped(count - most_rows_listed), where)
               : "";
}

std::string changes_text(const ReplanResult& result) {
    std::vector<std::vector<std::string>> rows{
        {"Changed rows", "Step", "MHz", "Polarisation", "Power dBm", "Margin dB"}};
    std::vector<RowChange> changes = result.changes;
    std::ranges::stable_sort(changes, {}, &RowChange::step);
    const auto from_to = [](const std::string& before, const std::string& after) {
        return before == after ? before : before + " > " + after;
    };
    const double cap_db = result.after.rules.margin_cap_db;
    const auto margin = [&](double db) {
        return db > cap_db ? fmt::format("{:g}+", cap_db) : fmt::format("{:.1f}", db);
    };
    for (const RowChange& change : changes | std::views::take(most_rows_listed)) {
        rows.push_back(
            {result.after.receivers[change.row].id, std::to_string(change.step),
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

/// It is empty if nothing was asked but to clear the failures.
std::string asked_text(const ReplanOptions& options) {
    std::vector<std::string> parts;
    const auto add = [&](bool is_asked, std::string words) {
        if (is_asked) {
            parts.push_back(std::move(words));
        }
    };
    for (const auto& [low_mhz, high_mhz] : options.vacate_mhz) {
        add(true, fmt::format("vacate {:.9g} to {:.9g} MHz", low_mhz, high_mhz));
    }
    add(options.target_margin_db > 0, fmt::format("a margin of {:g} dB", options.target_margin_db));
    add(options.outage_percent.has_value(),
        fmt::format("an outage in rain of at most {:g} %", options.outage_percent.value_or(0)));
    add(options.pack, "the fewest channels");
    add(options.keep_polarization, "no change of polarisation");
    add(options.lower_power_db > 0, fmt::format("power may fall by {:g} dB", options.lower_power_db));
    add(!options.cost_column.empty(), "the least sum of the column " + options.cost_column);
    return parts.empty() ? "" : fmt::format("Asked: {}\n", fmt::join(parts, "; "));
}

std::string work_text(const ReplanResult& result) {
    std::string text;
    if (result.outage_percent) {
        text += fmt::format(
            "Links that interference puts over that outage: {} before, {} after; {} more are over it without any\n",
            grouped(result.over_outage_before), grouped(result.over_outage_after), grouped(result.over_outage_alone));
    }
    if (!result.vacate_mhz.empty()) {
        text += fmt::format("Rows still in the range to be vacated: {}\n", grouped(result.unvacated_rows.size()));
    }
    if (result.changes.empty()) {
        return text;
    }
    text += fmt::format("Lower bound: no plan with so few failures moves under {}, so the gap is {}\n",
                        counted(result.least_hops_moved, "hop"), grouped(result.hops_moved - result.least_hops_moved));
    text += fmt::format("Hops that change polarisation: {}\nOrder of work: {}", grouped(result.polarization_changes),
                        counted(result.steps, "step"));
    text += result.joint_steps == 0 ? ", each of one hop\n"
                                    : fmt::format("; in {} of them, up to {} hops must change together\n",
                                                  grouped(result.joint_steps), result.largest_step);
    return text + (result.newly_failing == 0 ? ""
                                             : fmt::format("Receivers that passed before and fail in the end: {}\n",
                                                           grouped(result.newly_failing)));
}

std::string work_lists_text(const ReplanResult& result) {
    std::vector<std::vector<std::string>> rows{{"Work by", "", "Rows", "Hops", "Polarisation changes"}};
    for (const WorkList& list : result.work_lists | std::views::take(most_rows_listed)) {
        rows.push_back(
            {list.by, list.value, grouped(list.rows), grouped(list.hops), grouped(list.polarization_changes)});
    }
    return rows.size() == 1 ? ""
                            : "\n" + text_table(rows, 2) + more_words(result.work_lists.size(), "/replan/work_lists");
}

std::string replan_text(const ReplanResult& result, const ReplanOptions& options) {
    const std::string failing =
        result.target_margin_db > 0 ? fmt::format("under {:g} dB", result.target_margin_db) : "failing";
    std::string text = fmt::format(
        "{}\n{}Receivers {}: {} before, {} after, of {}\nHops moved: {} of {}; {} had failed, and {} could move\n",
        result.after.name, asked_text(options), failing, grouped(result.failing_before), grouped(result.failing_after),
        grouped(result.after.receiver_count()), grouped(result.hops_moved), grouped(result.hops),
        grouped(result.hops_failing_before), grouped(result.hops_movable));
    text += work_text(result);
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
    return text + changes_text(result) + work_lists_text(result) + blocked_text(result) +
           fmt::format("\nThe search took {} and {}. The figures are those of a fresh run.\n",
                       counted(result.iterations, "iteration"), endings.at(result.stopped_by));
}

Json replan_json(const ReplanResult& result, const ReplanOptions& options) {
    const auto id_of = [&](int row) { return result.after.receivers[row].id; };
    const auto list = [](const auto& items, const auto& json_of) {
        Json json = Json::array();
        std::ranges::transform(items, std::back_inserter(json), json_of);
        return json;
    };
    const auto change_json = [&](const RowChange& c) {
        return Json{{"id", id_of(c.row)},
                    {"step", c.step},
                    {"reason", c.reason},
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
    const auto work_json = [](const WorkList& w) {
        return Json{{"by", w.by},
                    {"value", w.value},
                    {"rows", w.rows},
                    {"hops", w.hops},
                    {"polarization_changes", w.polarization_changes}};
    };
    const Json asked{{"vacate_mhz", options.vacate_mhz},
                     {"target_margin_db", options.target_margin_db},
                     {"outage_percent", options.outage_percent ? Json(*options.outage_percent) : Json()},
                     {"pack", options.pack},
                     {"keep_polarization", options.keep_polarization},
                     {"lower_power_db", options.lower_power_db},
                     {"cost_column", options.cost_column}};
    const Json outage{{"before", result.over_outage_before},
                      {"after", result.over_outage_after},
                      {"without_interference", result.over_outage_alone}};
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
                 {"least_hops_moved", result.least_hops_moved},
                 {"polarization_changes", result.polarization_changes},
                 {"steps", result.steps},
                 {"joint_steps", result.joint_steps},
                 {"largest_step", result.largest_step},
                 {"newly_failing", result.newly_failing},
                 {"asked", asked},
                 {"over_outage", result.outage_percent ? outage : Json()},
                 {"work_lists", list(result.work_lists, work_json)},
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
    return make_summary(replan_text(result, options), replan_json(result, options), result.after);
}

} // namespace rikaku
