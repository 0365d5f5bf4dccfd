#include "rikaku/host/cli/job_flags.hpp"
#include "rikaku/host/cli/signals.hpp"
#include "rikaku/host/studies/replan/replan.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/text/text.hpp"

namespace rikaku::cli {
namespace {

struct ReplanFlags : JobFlags {
    ReplanOptions replan;
    std::string links_out;
    std::vector<std::string> vacate;
};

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

FinishedStudy run_replan_command(const ReplanFlags& flags, const StudyOptions& options) {
    const ReplanOptions replan = replan_options_of(flags);
    defer_interrupt();
    ReplanOutputs outputs{flags.output};
    if (!flags.links_out.empty()) {
        outputs.links = flags.links_out;
    }
    return {run_replan(flags.scenario, outputs, options, replan).after,
            "Done",
            outputs.links ? "New link table: " + flags.links_out + "\n" : "",
            {{"links_out", flags.links_out}}};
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
    command.add_option("--iterations", replan.iterations, "Stop the search after this many iterations")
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
                    "Let the search lower a power by up to this many dB. It prefers that to moving a hop")
        ->type_name("DB")
        ->check(between(0, 100));
    command
        .add_option("--cost-column", replan.cost_column, "A column of the link table with the cost of moving each hop")
        ->type_name("COLUMN");
    command.add_option("--vacate", flags->vacate, "Move every hop out of this range in MHz; may be repeated")
        ->type_name("LOW:HIGH")
        ->allow_extra_args(false);
    command.add_flag("--pack", replan.pack, "Use as few channels of each plan as possible, starting with the first");
    command.add_flag("--keep-polarization", replan.keep_polarization, "Change no hop's polarisation");
    command
        .add_option("--outage-percent", replan.outage_percent,
                    "Also keep each link's outage in rain within this share of the year")
        ->type_name("P")
        ->check(between(0.001, 1));
    command.add_option("--by", replan.by, "Count the work by this column of the link table; may be repeated")
        ->type_name("COLUMN")
        ->allow_extra_args(false);
    command.footer("Example: rikaku replan island/scenario.toml -o plan.h5 --links-out new.csv");
    commands.push_back(flags->command(
        command, [=](const StudyOptions& options) { return run_replan_command(*flags, options); },
        [=](const StudyOptions& options) {
            return estimate_replan(flags->scenario, options, replan_options_of(*flags));
        }));
}

} // namespace rikaku::cli
