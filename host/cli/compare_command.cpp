#include "rikaku/host/cli/progress.hpp"
#include "rikaku/host/studies/compare/summary.hpp"

namespace rikaku::cli {

void add_compare_command(CLI::App& app, Commands& commands) {
    struct Flags : CompareOptions {
        std::string a;
        std::string b;
        bool lists_all = false;
        bool json = false;
    };
    const auto flags = std::make_shared<Flags>();
    CLI::App& command = *app.add_subcommand("compare", "Say what differs between two results, and why");
    command.add_option("a", flags->a, "The result before")->type_name("FILE")->required();
    command.add_option("b", flags->b, "The result after")->type_name("FILE")->required();
    command
        .add_option("-o,--output", flags->output,
                    "Also write it here. The ending chooses the format: .xlsx .csv .html .json .txt")
        ->type_name("FILE");
    command.add_option("--threshold", flags->threshold_db, "A margin has moved if it changes by more than this")
        ->type_name("DB")
        ->check(between(0, 100))
        ->capture_default_str();
    add_language(command, flags->language, "report");
    command.add_flag("--all", flags->lists_all, "List every row, not the first ten of each table");
    command.add_flag("--json", flags->json, "Print the differences as JSON");
    command.footer("Example: rikaku compare island/result.h5 plan.h5 -o changes.html");
    const auto run = [=] {
        const ResultDifferences found = compare_results(flags->a, flags->b, *flags);
        print(flags->json ? with_findings(Json::parse(compare_json(found)))
                          : compare_text(found, flags->lists_all) +
                                (flags->output.empty() ? "" : "\nWrote " + flags->output.string() + "\n"));
        return done;
    };
    commands.push_back({&command, run});
}

} // namespace rikaku::cli
