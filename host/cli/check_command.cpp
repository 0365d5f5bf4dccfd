#include "rikaku/host/cli/progress.hpp"
#include "rikaku/host/studies/check/check.hpp"
#include "rikaku/host/studies/check/summary.hpp"

namespace rikaku::cli {

void add_check_command(CLI::App& app, Commands& commands) {
    struct Flags : StudyFlags {
        std::string new_links;
        CheckOptions check;
        bool lists_all = false;
    };
    const auto flags = std::make_shared<Flags>();
    CLI::App& command =
        *app.add_subcommand("check", "Examine new links for a licence, against the scenario's stations");
    flags->add_scenario(command);
    command
        .add_option("new_links", flags->new_links,
                    "A link table of the new links; an empty frequency asks for the best channel")
        ->type_name("FILE")
        ->required();
    command.add_flag("--actual-antennas", flags->check.actual_antennas,
                     "Judge existing receivers with their own patterns, not the standard ones");
    command.add_flag("--all", flags->lists_all,
                     "List every interferer within the margin cap (default: the five worst), and every ranked channel");
    command.add_flag("--replace", flags->check.replace, "A new row with an existing id replaces that row");
    command.add_flag("--strict", flags->check.strict,
                     "Refuse a link for a breach of any rule, such as an obstructed path");
    command
        .add_option(
            "--outage-percent", flags->check.outage_percent,
            "Give the least power that keeps the outage within this percentage (default: the system's limit, or 0.01)")
        ->check(between(0.001, 1));
    command.add_option("-o,--output", flags->check.report, "Write a report of the examination here")
        ->type_name("FILE.html");
    add_language(command, flags->check.language, "report");
    flags->add_all(command);
    command.footer("Example: rikaku check scenarios/examples/fixed.toml scenarios/examples/fixed-new.csv");
    const auto run = [=] {
        const CheckResult result = under_progress(*flags, [&](const StudyOptions& options) {
            return check_links(flags->scenario, flags->new_links, options, flags->check);
        });
        print(flags->json ? check_json(result)
                          : check_text(result, flags->lists_all) +
                                (flags->check.report.empty() ? "" : "Report: " + flags->check.report.string() + "\n"));
        return result.refused() == 0 ? done : negative_verdict;
    };
    commands.push_back({&command, run});
}

} // namespace rikaku::cli
