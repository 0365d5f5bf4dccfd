#include "rikaku/host/cli/calc_output.hpp"
#include "rikaku/host/cli/command.hpp"
#include "rikaku/host/cli/progress.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/results/pending_file.hpp"
#include "rikaku/scenarios/text/text.hpp"

namespace rikaku::cli {
namespace {

struct CalcFlags {
    calc::Values given;
    std::string table;
    std::string scenario;
    std::string output;
    bool json = false;
};

Status run_worksheet(const calc::Worksheet& worksheet, const CalcFlags& flags) {
    if (!flags.output.empty()) {
        std::error_code ignored;
        if (!lower_case(flags.output).ends_with(".csv") ||
            std::filesystem::equivalent(flags.output, flags.table, ignored)) {
            throw InputError(flags.output +
                             ": the output must end in .csv, and not be the table itself; choose another path");
        }
    }
    const calc::Worked worked = calc::work(worksheet, {flags.given, flags.table, flags.scenario});
    Progress progress(true);
    progress.observer().report(worked.warnings);
    if (!flags.output.empty()) {
        write_whole_file(flags.output, worked_csv(worked));
    }
    if (flags.json) {
        print(worked_json(worksheet, worked));
    } else {
        print(flags.output.empty()
                  ? worked_text(worksheet, worked)
                  : fmt::format("Wrote {} to {}\n", counted(worked.cases.size(), "case"), flags.output));
    }
    return done;
}

} // namespace

void add_calc_commands(CLI::App& app, Commands& commands) {
    CLI::App& parent = *app.add_subcommand(
        "calc", "Calculate a link budget, a separation or a loss, for one case or a table of cases");
    parent.require_subcommand(1);
    parent.footer("Example: rikaku calc exposure --f-ghz 1.24 --power-w 25 --gain-dbi 12");
    for (const calc::Worksheet& worksheet :
         {calc::irf_worksheet(), calc::budget_worksheet(), calc::separation_worksheet(), calc::exposure_worksheet(),
          calc::loss_worksheet()}) {
        const auto flags = std::make_shared<CalcFlags>();
        CLI::App& command = *parent.add_subcommand(worksheet.name, worksheet.summary);
        // The text inputs that a worksheet begins with may also stand without their flags.
        bool is_leading = true;
        for (const calc::Input& input : worksheet.inputs) {
            is_leading = is_leading && !input.allowed;
            std::string names = "--" + input.name;
            std::ranges::replace(names, '_', '-');
            command
                .add_option_function<std::string>(
                    is_leading ? input.name + "," + names : names,
                    [=, name = input.name](const std::string& value) { flags->given[name] = value; }, input.help)
                ->type_name(input.allowed ? "NUMBER" : "TEXT");
        }
        command
            .add_option("--table", flags->table,
                        "A table with one case in each row. Its columns are named like the flags, with underscores")
            ->type_name("FILE");
        command.add_option("--scenario", flags->scenario, "Add the systems and antennas that this scenario defines")
            ->type_name("FILE");
        command
            .add_option("-o,--output", flags->output, "Write one row for each case, and keep the input table's columns")
            ->type_name("FILE.csv");
        command.add_flag("--json", flags->json, "Print an object for one case, or a list for several");
        command.footer("A number may be FROM:TO:STEP, for a case at each.\nExample: " + worksheet.example);
        commands.push_back({&command, [=] { return run_worksheet(worksheet, *flags); }});
    }
}

} // namespace rikaku::cli
