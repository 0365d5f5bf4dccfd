#include "rikaku/host/cli/job_flags.hpp"
#include "rikaku/host/studies/whatif/whatif.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/text/steps.hpp"
#include "rikaku/scenarios/text/text.hpp"

namespace rikaku::cli {
namespace {

struct WhatIfFlags : JobFlags {
    WhatIfOptions whatif;
    std::string relax;
    std::string adoption;
    std::vector<double> relax_deg;
};

std::vector<double> steps_of(const std::string& flag, const std::string& text, const Allowed& allowed) {
    const std::optional<std::vector<double>> steps = text.empty() ? std::vector<double>() : parse_steps(text, allowed);
    if (!steps) {
        throw InputError(fmt::format("{} {} must be a number from {}, or {}", flag, in_quotes(text), allowed.describe(),
                                     steps_form));
    }
    return *steps;
}

WhatIfOptions whatif_options_of(const WhatIfFlags& flags) {
    WhatIfOptions whatif = flags.whatif;
    whatif.relax_db = steps_of("--relax", flags.relax, allowed::relaxation);
    whatif.adoption_percents = steps_of("--adoption", flags.adoption, {0, 100, "percent"});
    if (!flags.relax_deg.empty()) {
        whatif.relax_from_deg = flags.relax_deg.front();
        whatif.relax_to_deg = flags.relax_deg.back();
    }
    if (whatif.relax_db.empty() && !whatif.limit_percent &&
        (!flags.relax_deg.empty() || whatif.side != "both" || whatif.relax_cross_polar)) {
        throw InputError("--relax-cross-polar, --relax-deg and --side shape the sweep of --relax; add that, or put "
                         "them in a [[variant]]");
    }
    return whatif;
}

} // namespace

void add_whatif_command(CLI::App& app, Commands& commands) {
    const auto flags = std::make_shared<WhatIfFlags>();
    WhatIfOptions& whatif = flags->whatif;
    CLI::App& command = *app.add_subcommand(
        "whatif", "Compare variants of the network, such as a relaxed antenna mask, with the baseline");
    flags->add_job(command, "The HDF5 result");
    command
        .add_option("--relax", flags->relax,
                    "Raise the side lobes of every link's antennas by each of these values in dB")
        ->type_name("FROM:TO:STEP");
    command.add_option("--relax-deg", flags->relax_deg, "The angles that --relax raises (default 2.5:180)")
        ->type_name("FROM:TO")
        ->delimiter(':')
        ->expected(2)
        ->allow_extra_args(false);
    command.add_flag("--relax-cross-polar", whatif.relax_cross_polar,
                     "Let --relax raise a cross-polar gain above the peak gain less xpd_db");
    command.add_option("--side", whatif.side, "The antennas that --relax raises (default both)")
        ->check(CLI::IsMember({"both", "tx", "rx"}));
    command.add_option("--by", whatif.by, "Also count routes by this column of the link table; may be repeated")
        ->type_name("COLUMN")
        ->allow_extra_args(false);
    CLI::Option* const limit =
        command
            .add_option("--limit-percent", whatif.limit_percent,
                        "Find the largest relaxation at which at most this share of routes newly fails")
            ->check(between(0, 100));
    command
        .add_option("--ranges", whatif.range_edges_deg,
                    "Also find that limit for each range between these angles (default 2.5,5,10,20,48,90,180)")
        ->type_name("DEG,DEG,...")
        ->delimiter(',')
        ->allow_extra_args(false)
        ->needs(limit);
    CLI::Option* const adoption = command
                                      .add_option("--adoption", flags->adoption,
                                                  "Let only this percentage of the antennas change, drawn at random")
                                      ->type_name("FROM:TO:STEP");
    command.add_option("--trials", whatif.trials, "The number of random draws for each percentage of --adoption")
        ->check(between(10, 100000))
        ->capture_default_str()
        ->needs(adoption);
    command.add_option("--seed", whatif.seed, "The seed of the first random draw")
        ->check(between(0, 1e9))
        ->capture_default_str()
        ->needs(adoption);
    command.footer("Example: rikaku whatif island/scenario.toml -o mask.h5 --relax 0:15:1 --limit-percent 3");
    commands.push_back(flags->command(
        command,
        [=](const StudyOptions& options) {
            return FinishedStudy{
                run_whatif(flags->scenario, flags->output, options, whatif_options_of(*flags)).baseline};
        },
        [=](const StudyOptions& options) {
            return estimate_whatif(flags->scenario, options, whatif_options_of(*flags));
        }));
}

} // namespace rikaku::cli
