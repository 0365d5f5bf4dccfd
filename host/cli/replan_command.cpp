#include "rikaku/host/cli/job_flags.hpp"
#include "rikaku/host/cli/progress.hpp"
#include "rikaku/host/cli/signals.hpp"
#include "rikaku/host/cli/summary.hpp"
#include "rikaku/host/cli/text_table.hpp"
#include "rikaku/host/studies/replan/replan.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <map>
#include <ranges>

namespace rikaku::cli {
namespace {

struct ReplanFlags : JobFlags {
    ReplanOptions replan;
    std::string links_out;
    std::vector<std::string> vacate;
};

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

std::string replan_text(const ReplanResult& result, const RunSummary& summary, const ReplanFlags& flags) {
    const std::string failing =
        result.target_margin_db > 0 ? fmt::format("under {:g} dB", result.target_margin_db) : "failing";
    std::string text = fmt::format(
        "{}\nReceivers {}: {} before, {} after, of {}\nHops moved: {} of {}; {} had failed, and {} could move\n",
        result.after.name, failing, grouped(result.failing_before), grouped(result.failing_after),
        grouped(result.after.receivers.size()), grouped(result.hops_moved), grouped(result.hops),
        grouped(result.hops_failing_before), grouped(result.hops_movable));
    text += flags.replan.cost_column.empty() ? "" : fmt::format("Cost: {:g}\n", result.cost);
    if (flags.replan.lower_power_db > 0) {
        text += fmt::format("Rows with less power: {}\n", std::ranges::count_if(result.changes, [](const RowChange& c) {
                                return c.power_after_dbm < c.power_before_dbm;
                            }));
    }
    for (const PlanUse& plan : flags.replan.pack ? result.plans : std::vector<PlanUse>()) {
        text += fmt::format("Channels used of the plan from {:g} MHz: {} before, {} after\n", plan.first_mhz,
                            plan.used_before, plan.used_after);
    }
    const std::map<std::string, std::string> endings{{"convergence", "found nothing more"},
                                                     {"iterations", "reached their limit"},
                                                     {"time", "reached its time limit"},
                                                     {"interrupt", "was interrupted"}};
    return text + changes_text(result) + blocked_text(result) +
           fmt::format("\nThe search took {} and {}. The figures are those of a fresh run.\nDone in {:.1f} s on {}.\n"
                       "Result: {}\n{}",
                       counted(result.iterations, "iteration"), endings.at(result.stopped_by), summary.seconds,
                       machine_words(result.after), flags.output,
                       flags.links_out.empty() ? "" : "New link table: " + flags.links_out + "\n");
}

std::string replan_json(const ReplanResult& result, const RunSummary& summary, const ReplanFlags& flags) {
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
    Json json = run_object(summary);
    json.update({{"links_out", flags.links_out},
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
    return dump(json);
}

std::array<double, 2> vacated_range(const std::string& text) {
    const std::size_t colon = text.find(':');
    const std::optional<double> low_mhz = parse_number(text.substr(0, colon));
    const std::optional<double> high_mhz =
        colon == std::string::npos ? std::nullopt : parse_number(text.substr(colon + 1));
    if (!low_mhz || !high_mhz) {
        throw InputError(fmt::format("--vacate {} must be LOW:HIGH in MHz", in_quotes(text)));
    }
    return {*low_mhz, *high_mhz};
}

ReplanOptions replan_options_of(const ReplanFlags& flags) {
    ReplanOptions replan = flags.replan;
    std::ranges::transform(flags.vacate, std::back_inserter(replan.vacate_mhz), vacated_range);
    replan.interrupted = is_interrupted;
    return replan;
}

Status run_replan_command(const ReplanFlags& flags) {
    const Stopwatch watch;
    const ReplanOptions replan = replan_options_of(flags);
    defer_interrupt();
    ReplanResult result;
    {
        Progress progress(flags.quiet);
        const StudyOptions options = flags.options_with(progress.observer());
        ReplanOutputs outputs{flags.output};
        if (!flags.links_out.empty()) {
            outputs.links = flags.links_out;
        }
        result = run_replan(flags.scenario, outputs, options, replan);
        if (!leads(options.ranks)) {
            return done;
        }
        std::ranges::for_each(flag_warnings(result.after), options.observer.warn);
    }
    const RunSummary summary{result.after, flags.scenario, flags.output, watch.seconds()};
    print(flags.json ? replan_json(result, summary, flags) : replan_text(result, summary, flags));
    return done;
}

} // namespace

void add_replan_command(CLI::App& app, Commands& commands) {
    const auto flags = std::make_shared<ReplanFlags>();
    ReplanOptions& replan = flags->replan;
    CLI::App& command = *app.add_subcommand("replan", "Clear the failing receivers by moving as few hops as possible");
    flags->add_job(command, "The HDF5 result: a run of the new plan, and the changes");
    command.add_option("--links-out", flags->links_out, "The new link table")->type_name("NEW.csv");
    command.add_option("--time-limit", replan.time_limit_seconds, "Stop the search after this long")
        ->type_name("SECONDS")
        ->check(between(0, 1e9));
    command.add_option("--iterations", replan.iterations, "Stop it after this many iterations")
        ->type_name("N")
        ->check(between(0, 1e15));
    command.add_option("--seed", replan.seed, "With the same seed and iterations, the plan is the same")
        ->check(between(0, 1e15))
        ->capture_default_str();
    command.add_option("--target-margin", replan.target_margin_db, "The margin that every receiver should have")
        ->type_name("DB")
        ->check(between(0, 100));
    command
        .add_option("--lower-power", replan.lower_power_db,
                    "Let powers fall by up to this, which is preferred to moving")
        ->type_name("DB")
        ->check(between(0, 100));
    command
        .add_option("--cost-column", replan.cost_column, "A column of the link table with the cost of moving each hop")
        ->type_name("COLUMN");
    command.add_option("--vacate", flags->vacate, "Move every hop out of this range in MHz; may be repeated")
        ->type_name("LOW:HIGH")
        ->allow_extra_args(false);
    command.add_flag("--pack", replan.pack, "Use the fewest channels of each plan, from its first on");
    command.footer("Example: rikaku replan island/scenario.toml -o plan.h5 --links-out new.csv");
    commands.push_back(flags->command(
        command, [=] { return run_replan_command(*flags); },
        [=](const StudyOptions& options) {
            return estimate_replan(flags->scenario, options, replan_options_of(*flags));
        }));
}

} // namespace rikaku::cli
