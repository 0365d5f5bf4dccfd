// The commands that bring data in: terrain fetch and import fcc-uls.

#include "rikaku/host/cli/command.hpp"
#include "rikaku/host/cli/progress.hpp"
#include "rikaku/host/fetch/fetch.hpp"
#include "rikaku/host/wording/wording.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/results/pending_file.hpp"
#include "rikaku/scenarios/imports/fcc_uls.hpp"

namespace rikaku::cli {
namespace {

struct FetchFlags : StudyFlags {
    std::vector<double> box;
    FetchOptions fetch;
};

void refuse_to_replace(const std::string& input, const std::string& output) {
    if (std::error_code ignored; std::filesystem::equivalent(input, output, ignored)) {
        throw InputError(output + ": the output would replace the input; choose another path");
    }
}

Status run_fetch(FetchFlags flags) {
    if (flags.box.empty() == flags.scenario.empty()) {
        throw InputError("give either a scenario or --bounds SOUTH,WEST,NORTH,EAST");
    }
    refuse_to_replace(flags.scenario, flags.output);
    const Bounds box = flags.box.empty() ? scenario_extent(flags.scenario, flags.study.overrides)
                                         : Bounds{flags.box[0], flags.box[1], flags.box[2], flags.box[3]};
    FetchedTerrain got;
    {
        Progress progress(flags.quiet);
        flags.fetch.observer = progress.observer();
        got = fetch_terrain(box, flags.output, flags.fetch);
    }
    const Bounds& edges = got.bounds;
    print(flags.json
              ? dump({{"output", flags.output},
                      {"source", got.source},
                      {"bounds", {edges.south, edges.west, edges.north, edges.east}},
                      {"columns", got.columns},
                      {"rows", got.rows},
                      {"tiles", got.tiles},
                      {"tiles_cached", got.tiles_cached},
                      {"sea_tiles", got.sea_tiles},
                      {"cache", got.cache.string()},
                      {"credit", got.credit}})
              : fmt::format("Wrote {}: {} by {} cells, latitudes {:.4f} to {:.4f}, longitudes {:.4f} to {:.4f}.\n"
                            "{} from {}: {} already in the cache, {} of open sea. The cache is {}.\nCredit: {}\n",
                            flags.output, grouped(got.columns), grouped(got.rows), edges.south, edges.north, edges.west,
                            edges.east, counted(got.tiles, "tile"), got.source, grouped(got.tiles_cached),
                            grouped(got.sea_tiles), got.cache.string(), got.credit));
    return done;
}

void add_fetch_command(CLI::App& app, Commands& commands) {
    const auto flags = std::make_shared<FetchFlags>();
    const std::string example = "Example: rikaku terrain fetch --bounds 35.2,138.5,35.6,139 -o fuji.tif";
    CLI::App* const command = app.add_subcommand("terrain", "Get terrain")
                                  ->require_subcommand(1)
                                  ->footer(example)
                                  ->add_subcommand("fetch", "Download a box, or a scenario's extent, as one GeoTIFF");
    FetchOptions& fetch = flags->fetch;
    command->add_option("scenario", flags->scenario, "A scenario, whose terrain need not exist yet")->type_name("FILE");
    command->add_option("--bounds", flags->box, "South, west, north and east, in degrees")
        ->type_name("S,W,N,E")
        ->delimiter(',')
        ->expected(4);
    command->add_option("-o,--output", flags->output, "The GeoTIFF to write")->type_name("FILE")->required();
    command->add_option("--source", fetch.source, "Default auto: gsi if all land in the box is Japan's, else skadi")
        ->check(CLI::IsMember({"auto", "gsi", "skadi"}));
    command->add_option("--zoom", fetch.zoom, "Of GSI's tiles: 12 is about 30 m, and 14 about 8 m (default 12)")
        ->check(between(1, 14));
    command->add_option("--url", fetch.address, "Another address, with {z}, {x} and {y}, or with {lat} and {tile}")
        ->type_name("URL");
    command->add_option("--cache", fetch.cache, "Default: ~/.cache/rikaku/terrain")->type_name("DIR");
    command->add_option("--rate", fetch.requests_per_second, "The most requests a second (default 5)")
        ->check(between(0.01, 1000));
    command->add_option("--retries", fetch.retries, "For each tile (default 5)")->check(between(0, 20));
    command->add_option("--retry-wait", fetch.first_wait_seconds, "Before the first retry; it then doubles (default 1)")
        ->type_name("SECONDS")
        ->check(between(0, 300));
    command->add_flag("--keep-depressions", fetch.keeps_depressions,
                      "For inland boxes from skadi: keep heights down to -500 m");
    command->add_flag("--quiet", flags->quiet, "Show no progress");
    command->add_flag("--json", flags->json, "Print the summary as JSON");
    flags->add_set(*command);
    commands.push_back({command, [=] { return run_fetch(*flags); }});
}

std::string import_text(const ImportedLinks& got, const std::string& output) {
    std::string text = fmt::format("{} on {} of the register's {}.\n", counted(got.links, "link"),
                                   grouped(got.paths_kept), counted(got.paths, "path"));
    for (const auto& [title, counts] :
         {std::pair("Paths left out", &got.paths_left_out), {"Frequencies left out", &got.frequencies_left_out}}) {
        text += counts->empty() ? "" : fmt::format("{}, because\n", title);
        for (const auto& [reason, count] : *counts) {
            text += fmt::format("{:>9}  {}\n", grouped(count), reason);
        }
    }
    return text + fmt::format("Further modes of a frequency, merged into its link: {}. Damaged records: {}.\n\n"
                              "Wrote {}. A first scenario for it, without terrain:\n\n  links = \"{}\"\n  [terrain]\n  "
                              "path = \"flat\"\n",
                              grouped(got.modes_merged), grouped(got.damaged_records), output,
                              std::filesystem::path(output).filename().string());
}

Status run_import(const std::string& archive, const StudyFlags& flags) {
    check_writable(flags.output);
    refuse_to_replace(archive, flags.output);
    const ImportedLinks got = import_fcc_uls(archive);
    std::ranges::for_each(got.warnings, Progress(true).observer().warn);
    if (got.links == 0) {
        const std::string text = import_text(got, flags.output);
        throw InputError(fmt::format("{}: there is nothing to write: {}", archive, text.substr(0, text.find("\n\n"))));
    }
    write_whole_file(flags.output, got.table);
    print(flags.json ? dump({{"output", flags.output},
                             {"links", got.links},
                             {"paths", got.paths},
                             {"paths_kept", got.paths_kept},
                             {"paths_left_out", got.paths_left_out},
                             {"frequencies_left_out", got.frequencies_left_out},
                             {"modes_merged", got.modes_merged},
                             {"damaged_records", got.damaged_records}})
                     : import_text(got, flags.output));
    return done;
}

void add_import_command(CLI::App& app, Commands& commands) {
    const auto flags = std::make_shared<StudyFlags>();
    const auto archive = std::make_shared<std::string>();
    CLI::App* const command = app.add_subcommand("import", "Turn a regulator's register into a link table")
                                  ->require_subcommand(1)
                                  ->footer("Example: rikaku import fcc-uls l_micro.zip -o links.csv")
                                  ->add_subcommand("fcc-uls", "The US FCC's archive of microwave licences");
    command->add_option("archive", *archive, "A whole or daily zip file")->type_name("ZIP")->required();
    command->add_option("-o,--output", flags->output, "The link table to write, as CSV")->type_name("FILE")->required();
    command->add_flag("--json", flags->json, "Print the counts as JSON");
    commands.push_back({command, [=] { return run_import(*archive, *flags); }});
}

} // namespace

void add_data_commands(CLI::App& app, Commands& commands) {
    add_fetch_command(app, commands);
    add_import_command(app, commands);
}

} // namespace rikaku::cli
