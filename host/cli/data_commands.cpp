// The commands that bring data in. This file has terrain fetch, and import_command.cpp has import.

#include "rikaku/host/cli/import_command.hpp"
#include "rikaku/host/cli/progress.hpp"
#include "rikaku/host/fetch/fetch.hpp"
#include "rikaku/host/wording/wording.hpp"
#include "rikaku/kernels/base/errors.hpp"

namespace rikaku::cli {
namespace {

struct FetchFlags : StudyFlags {
    std::vector<double> box;
    FetchOptions fetch;
};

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
              ? with_findings({{"output", flags.output},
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
    CLI::App* const command = app.add_subcommand("terrain", "Download elevation data")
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
    command
        ->add_option(
            "--source", fetch.source,
            "The tile service. The default, auto, takes gsi if all land in the box is in Japan, and skadi if not")
        ->check(CLI::IsMember({"auto", "gsi", "skadi"}));
    command
        ->add_option("--zoom", fetch.zoom,
                     "The zoom level of GSI's tiles: 12 has cells of about 30 m, and 14 of about 8 m (default 12)")
        ->check(between(1, 14));
    command
        ->add_option("--url", fetch.address,
                     "The address of another tile server, with {z}, {x} and {y}, or with {lat} and {tile}")
        ->type_name("URL");
    command
        ->add_option("--cache", fetch.cache, "The folder that keeps downloaded tiles (default ~/.cache/rikaku/terrain)")
        ->type_name("DIR");
    command->add_option("--rate", fetch.requests_per_second, "The greatest number of requests in a second (default 5)")
        ->check(between(0.01, 1000));
    command->add_option("--retries", fetch.retries, "How often to try a tile again after a failure (default 5)")
        ->check(between(0, 20));
    command
        ->add_option("--retry-wait", fetch.first_wait_seconds,
                     "The wait before the first retry. It doubles with each further retry (default 1)")
        ->type_name("SECONDS")
        ->check(between(0, 300));
    command->add_flag("--keep-depressions", fetch.keeps_depressions,
                      "Keep heights below sea level, down to -500 m. Use it for inland boxes from skadi");
    command->add_flag("--quiet", flags->quiet, "Show no progress");
    command->add_flag("--json", flags->json, "Print the summary as JSON");
    flags->add_set(*command);
    commands.push_back({command, [=] { return run_fetch(*flags); }});
}

} // namespace

void add_data_commands(CLI::App& app, Commands& commands) {
    add_fetch_command(app, commands);
    add_import_command(app, commands);
}

} // namespace rikaku::cli
