#include "rikaku/host/cli/job_flags.hpp"
#include "rikaku/host/demo/demo.hpp"
#include "rikaku/host/studies/explain/explain.hpp"
#include "rikaku/host/studies/run/run.hpp"
#include "rikaku/results/export/export.hpp"
#include "rikaku/results/report/report.hpp"
#include "rikaku/scenarios/readers/places_reader.hpp"

namespace rikaku::cli {
namespace {

StudyWork plain_run(const StudyFlags& flags) {
    return
        [&](const StudyOptions& options) { return FinishedStudy{run_scenario(flags.scenario, flags.output, options)}; };
}

/// What `export` and `report` share.
template <class Options>
struct PictureFlags : Options {
    std::string places_file;
    std::string result;
    std::string output;
    bool json = false;

    void add_to(CLI::App& command, const std::string& output_help, const std::string& picture) {
        command.add_option("result", result, "The HDF5 result")->type_name("FILE")->required();
        command.add_option("-o,--output", output, output_help)->type_name("FILE")->required();
        add_language(command, this->language, picture);
        command.add_option("--credit", this->credit, "A line under the map, such as the terrain's source");
        command.add_option("--places", places_file, "A table with name, lat and lon, whose names are drawn on the map")
            ->type_name("FILE");
        command.add_flag("--json", json, "Print what was written as JSON");
    }
};

Command demo_command(CLI::App& app) {
    const auto flags = std::make_shared<StudyFlags>();
    const auto demo = std::make_shared<DemoOptions>();
    CLI::App& command =
        *app.add_subcommand("demo", "Invent an island and a network, write them as a scenario, and run it");
    command.add_option("-o,--output", flags->output, "Folder for the input files and the result")
        ->type_name("DIR")
        ->required();
    command.add_option("--seed", demo->seed, "Another seed gives another island and network")
        ->check(between(0, 1e15))
        ->capture_default_str();
    command.add_option("--links", demo->links, "The number of links to invent")
        ->check(between(2, 2e6))
        ->capture_default_str();
    command.add_flag("--force", demo->overwrite, "Replace different input files that are already there");
    flags->add_all(command);
    command.footer("Example: rikaku demo -o island");
    const auto run = [=] {
        with_threads(flags->study.threads, [&] { flags->scenario = write_demo(flags->output, *demo); });
        flags->output = std::filesystem::path(flags->scenario).replace_filename("result.h5");
        run_and_summarise(*flags, plain_run(*flags));
        print(flags->json ? "" : "Scenario to copy and edit: " + flags->scenario + "\n");
        return done;
    };
    return {&command, run};
}

Command run_command(CLI::App& app) {
    const auto flags = std::make_shared<JobFlags>();
    CLI::App& command = *app.add_subcommand("run", "Compute the margin of every receiver, and the scenario's maps");
    flags->add_job(command, "The HDF5 result");
    command.footer("Example: rikaku run island/scenario.toml -o rare.h5 --set propagation.time_percent=1");
    return flags->command(command, plain_run(*flags),
                          [=](const StudyOptions& options) { return estimate_run(flags->scenario, options); });
}

Command explain_command(CLI::App& app) {
    struct Flags : StudyFlags {
        std::string victim;
        std::string interferer;
        std::string new_links;
    };
    const auto flags = std::make_shared<Flags>();
    CLI::App& command = *app.add_subcommand("explain", "Print one pair's budget line by line, and draw its profile");
    command.add_option("scenario", flags->scenario, "The scenario, or a result file")->type_name("FILE")->required();
    command.add_option("victim", flags->victim, "The id of a link or protected station that receives")
        ->type_name("ID")
        ->required();
    command.add_option("interferer", flags->interferer, "The id of the link that transmits")
        ->type_name("ID")
        ->required();
    command.add_option("--new", flags->new_links, "A table of new links, as for check; either id may be from it")
        ->type_name("FILE");
    command.add_option("-o,--output,--svg", flags->output, "Draw the profile here")->type_name("FILE.svg");
    flags->add_machine(command, "The back end that computes the pair (default auto, as in a run)");
    flags->add_set(command);
    command.footer("Example: rikaku explain island/scenario.toml D0089a D0371a -o profile.svg");
    const auto run = [=] {
        flags->quiet = true;
        const auto svg = flags->output.empty() ? std::nullopt : std::optional<std::filesystem::path>(flags->output);
        const Explanation explanation = under_progress(*flags, [&](const StudyOptions& options) {
            return explain_pair(flags->scenario, flags->victim, flags->interferer, svg, options, flags->new_links);
        });
        print(flags->json ? explain_json(explanation)
                          : explain_text(explanation) + (svg ? "\nProfile: " + flags->output + "\n" : ""));
        return done;
    };
    return {&command, run};
}

Command export_command(CLI::App& app) {
    const auto flags = std::make_shared<PictureFlags<ExportOptions>>();
    CLI::App& command =
        *app.add_subcommand("export", "Write a result's maps, zones or tables for GIS, spreadsheets or people");
    flags->add_to(command,
                  "Its ending chooses the format: .tif .png .geojson .gpkg .kml .csv .xlsx; for a chart .png .svg .pdf",
                  "chart");
    command.add_option("--map", flags->map, "The map to export. A vector format gets the outline of its failing zone")
        ->type_name("NAME");
    command.add_option("--layer", flags->layer, "The map's layer (default margin_db)")->type_name("NAME");
    command
        .add_option(
            "--table", flags->table,
            "links, protected, pairs, changes, summary, or a table of the summary (default: all that the format holds)")
        ->type_name("NAME");
    command.add_option("--variant", flags->variant, "Take the map of this what-if variant, or the chart of this sweep")
        ->type_name("NAME");
    command.add_flag("--chart", flags->chart, "Draw the result's chart in place of a map");

    command.add_option("--by", flags->by, "With --table changes: a work list for each value of this column")
        ->type_name("COLUMN");
    command.footer("Example: rikaku export island/result.h5 --map zone -o zone.png");
    const auto run = [=] {
        flags->places = read_places(flags->places_file);
        const std::string what = export_result(flags->result, flags->output, *flags);
        print(flags->json ? with_findings({{"output", flags->output}, {"content", what}})
                          : fmt::format("Wrote {} to {}\n", what, flags->output));
        return done;
    };
    return {&command, run};
}

Command report_command(CLI::App& app) {
    const auto flags = std::make_shared<PictureFlags<ReportOptions>>();
    CLI::App& command = *app.add_subcommand("report", "Write any result as one HTML file that works offline");
    flags->add_to(command, "The HTML file", "page");
    command
        .add_option("--base-map", flags->base_map,
                    "Show online tiles under the map: gsi, or an address with {z}, {x} and {y}")
        ->type_name("SOURCE");
    command.footer("Example: rikaku report island/result.h5 -o report.html --lang ja");
    const auto run = [=] {
        flags->places = read_places(flags->places_file);
        write_report(flags->result, flags->output, *flags);
        print(flags->json ? with_findings({{"output", flags->output}})
                          : "Report to open in a browser: " + flags->output + "\n");
        return done;
    };
    return {&command, run};
}

} // namespace

void add_study_commands(CLI::App& app, Commands& commands) {
    commands.insert(commands.end(), {demo_command(app), run_command(app), explain_command(app), report_command(app),
                                     export_command(app)});
}

} // namespace rikaku::cli
