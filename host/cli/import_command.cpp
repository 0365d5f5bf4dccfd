#include "rikaku/host/cli/import_command.hpp"

#include "rikaku/host/cli/progress.hpp"
#include "rikaku/host/wording/wording.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/results/pending_file.hpp"
#include "rikaku/scenarios/imports/fcc_uls.hpp"
#include "rikaku/scenarios/imports/ised.hpp"
#include "rikaku/scenarios/text/text.hpp"
#include "rikaku/scenarios/text/text_file.hpp"

namespace rikaku::cli {
namespace {

struct Importer {
    const char* command;
    const char* about;
    const char* input_name;
    const char* input_help;
    const char* example;
    const char* record; ///< What the register lists: "path" or "row".
    ImportedLinks (*read)(const std::filesystem::path&);
};

std::string import_text(const ImportedLinks& got, const std::string& record) {
    std::string text = fmt::format("{} from {} of the register's {}.\n", counted(got.links, "link"),
                                   grouped(got.paths_kept), counted(got.paths, record));
    const auto list = [&](const std::string& title, const std::map<std::string, std::size_t>& counts) {
        text += counts.empty() ? "" : title + "\n";
        for (const auto& [words, count] : counts) {
            text += fmt::format("{:>9}  {}\n", grouped(count), replaced_all(words, "_", " "));
        }
    };
    list(record == "path" ? "Paths left out, because" : "Rows left out, because", got.paths_left_out);
    list("Frequencies left out, because", got.frequencies_left_out);
    list("The table has", got.counts);
    if (got.modes_merged > 0) {
        text += fmt::format("Further modes of a frequency, merged into its link: {}. ", grouped(got.modes_merged));
    }
    return text + fmt::format("Damaged records: {}.\n", grouped(got.damaged_records));
}

/// The first of links.toml, links-2.toml and so on that is free or holds this very text. A user's scenario is never
/// lost.
std::filesystem::path place_for_scenario(const std::filesystem::path& table, const std::string& text) {
    for (int number = 1;; ++number) {
        std::filesystem::path file = table;
        file.replace_filename(table.stem().string() + (number > 1 ? fmt::format("-{}.toml", number) : ".toml"));
        if (file != table && (!std::filesystem::exists(file) || first_bytes(file, text.size() + 1) == text)) {
            return file;
        }
    }
}

Json import_json(const ImportedLinks& got, const std::string& record) {
    Json json{{"links", got.links},
              {record + "s", got.paths},
              {record + "s_kept", got.paths_kept},
              {record + "s_left_out", got.paths_left_out},
              {"frequencies_left_out", got.frequencies_left_out},
              {"modes_merged", got.modes_merged},
              {"damaged_records", got.damaged_records},
              {"channel_plans", got.channel_plans.size()}};
    for (const auto& [name, count] : got.counts) {
        json[name] = count;
    }
    return json;
}

Status run_import(const Importer& importer, const std::string& input, const StudyFlags& flags) {
    check_writable(flags.output);
    refuse_to_replace(input, flags.output);
    const ImportedLinks got = importer.read(input);
    Progress(true).observer().report(got.findings);
    const std::string counts = import_text(got, importer.record);
    if (got.links == 0) {
        throw InputError(fmt::format("{}: there is nothing to write: {}", input, trimmed(counts)));
    }
    const std::filesystem::path table = flags.output;
    const std::string scenario = scenario_for(got, table.filename().string());
    const std::string scenario_file = place_for_scenario(table, scenario).string();
    write_whole_file(table, got.table);
    write_whole_file(scenario_file, scenario);
    Json json{{"output", flags.output}, {"scenario", scenario_file}};
    json.update(import_json(got, importer.record));
    print(flags.json ? with_findings(json)
                     : fmt::format("{}\nWrote {}, and the scenario {} for it, with flat ground and {}. Try:\n\n  "
                                   "rikaku run {} -o result.h5\n",
                                   counts, flags.output, scenario_file,
                                   counted(got.channel_plans.size(), "channel plan"), scenario_file));
    return done;
}

} // namespace

void refuse_to_replace(const std::string& input, const std::string& output) {
    if (std::error_code ignored; std::filesystem::equivalent(input, output, ignored)) {
        throw InputError(output + ": the output would replace the input; choose another path");
    }
}

void add_import_command(CLI::App& app, Commands& commands) {
    constexpr std::array<Importer, 2> importers{{
        {"fcc-uls", "The US FCC's archive of microwave licences", "archive", "A whole or daily zip file", "l_micro.zip",
         "path", import_fcc_uls},
        {"ised", "The receivers of Canada's 6 GHz register", "file", "ISED's stations extract, as CSV", "stations.csv",
         "row", import_ised},
    }};
    CLI::App* const parent = app.add_subcommand("import", "Turn a regulator's register into a link table")
                                 ->require_subcommand(1)
                                 ->footer("Example: rikaku import fcc-uls l_micro.zip -o links.csv");
    for (const Importer& importer : importers) {
        const auto flags = std::make_shared<StudyFlags>();
        const auto input = std::make_shared<std::string>();
        CLI::App* const command = parent->add_subcommand(importer.command, importer.about);
        command->add_option(importer.input_name, *input, importer.input_help)->type_name("FILE")->required();
        command
            ->add_option("-o,--output", flags->output,
                         "The link table to write, as CSV; a scenario is written beside it")
            ->type_name("FILE")
            ->required();
        command->footer(fmt::format("Example: rikaku import {} {} -o links.csv", importer.command, importer.example));
        command->add_flag("--json", flags->json, "Print the counts as JSON");
        commands.push_back({command, [=] { return run_import(importer, *input, *flags); }});
    }
}

} // namespace rikaku::cli
