#include "rikaku/host/cli/progress.hpp"
#include "rikaku/host/cli/summary.hpp"
#include "rikaku/host/cli/wording.hpp"
#include "rikaku/host/demo/demo.hpp"
#include "rikaku/host/explain.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/results/export/export.hpp"
#include "rikaku/results/pending_file.hpp"
#include "rikaku/scenarios/text.hpp"

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include <csignal>
#include <iostream>

namespace rikaku::cli {
namespace {

enum Status : std::uint8_t { done = 0, negative_verdict = 1, bad_input = 2, machine_failed = 3 };

struct Flags {
    std::string scenario;
    std::string output;
    StudyOptions study;
    double memory_gib = 0;
    DemoOptions demo;
    std::string victim;
    std::string interferer;
    std::string result;
    ExportOptions exported;
    bool quiet = false;
    bool json = false;
};

/// CLI11's own range check lets NaN through, and prints limits with six decimals.
CLI::Validator between(double least, double greatest) {
    const auto check = [=](const std::string& text) -> std::string {
        const std::optional<double> value = parse_number(text);
        return value && *value >= least && *value <= greatest
                   ? ""
                   : fmt::format("{} is not a number from {} to {}", text, least, greatest);
    };
    return {check, ""};
}

void add_machine_flags(CLI::App& command, Flags& flags, const std::string& backend_help) {
    std::vector<std::string> backends = backend_names();
    backends.insert(backends.begin(), "auto");
    command.add_option("--backend", flags.study.backend, backend_help)->check(CLI::IsMember(backends));
    command.add_option("--threads", flags.study.threads, "CPU threads (default: all)")->check(between(1, 4096));
    command.add_flag("--quiet", flags.quiet, "Show no progress");
    command.add_flag("--json", flags.json, "Print the summary as JSON");
}

void add_set_flag(CLI::App& command, Flags& flags) {
    command.add_option("--set", flags.study.overrides, "Override a setting of the scenario; may be repeated")
        ->type_name("TABLE.KEY=VALUE")
        ->allow_extra_args(false);
}

void add_study_flags(CLI::App& command, Flags& flags) {
    add_machine_flags(command, flags, "Default auto: cuda if a GPU answers, else cpu");
    command.add_flag("--exhaustive", flags.study.exhaustive, "Evaluate every pair in scope; skip none");
    command.add_option("--memory", flags.memory_gib, "Working memory for a batch on cuda or emulated")
        ->type_name("GIB")
        ->check(between(1e-6, 1e6));
    add_set_flag(command, flags);
}

void print(const std::string& text) {
    if (!(std::cout << text << std::flush)) {
        throw MachineError("cannot write to standard output");
    }
}

Status run(const Flags& flags, const std::filesystem::path& scenario, const std::filesystem::path& output) {
    const Stopwatch watch;
    RunResult result;
    {
        Progress progress(flags.quiet);
        StudyOptions options = flags.study;
        options.observer = progress.observer();
        if (flags.memory_gib > 0) {
            options.memory_gib = flags.memory_gib;
        }
        result = run_scenario(scenario, output, options);
        std::ranges::for_each(flag_warnings(result), options.observer.warn);
    }
    const RunSummary summary{result, scenario, output, watch.seconds()};
    print(flags.json ? run_json(summary) : run_text(summary));
    return done;
}

Status demo(const Flags& flags) {
    std::filesystem::path scenario;
    with_threads(flags.study.threads, [&] { scenario = write_demo(flags.output, flags.demo); });
    run(flags, scenario, scenario.parent_path() / "result.h5");
    if (!flags.json) {
        print("Scenario to copy and edit: " + scenario.string() + "\n");
    }
    return done;
}

Status explain(const Flags& flags) {
    Progress progress(true);
    StudyOptions options = flags.study;
    options.observer = progress.observer();
    const auto svg = flags.output.empty() ? std::nullopt : std::optional<std::filesystem::path>(flags.output);
    const Explanation explanation = explain_pair(flags.scenario, flags.victim, flags.interferer, svg, options);
    print(flags.json ? explain_json(explanation)
                     : explain_text(explanation) + (svg ? "\nProfile: " + flags.output + "\n" : ""));
    return done;
}

Status export_file(const Flags& flags) {
    const std::string what = export_result(flags.result, flags.output, flags.exported);
    print(flags.json ? dump({{"output", flags.output}, {"content", what}})
                     : fmt::format("Wrote {} to {}\n", what, flags.output));
    return done;
}

Status selftest(const Flags& flags, bool one_backend) {
    std::vector<BackendReport> reports;
    with_threads(flags.study.threads,
                 [&] { reports = run_selftest(one_backend ? std::vector{flags.study.backend} : backend_names()); });
    print(flags.json ? selftest_json(reports) : selftest_text(reports));
    return all_pass(reports) ? done : negative_verdict;
}

Status dispatch(int argc, char** argv) {
    Flags flags;
    CLI::App app("rikaku works out who interferes with whom among a country's microwave links.", "rikaku");
    app.set_version_flag("--version", "rikaku " + version());
    app.require_subcommand(0, 1);
    app.footer("Exit status: 0 done, 1 a negative verdict, 2 bad input, 3 the machine failed.");

    CLI::App& demo_command =
        *app.add_subcommand("demo", "Invent an island and a network, write them as a scenario, run it");
    demo_command.add_option("-o,--output", flags.output, "Folder for the input files and the result")
        ->type_name("DIR")
        ->required();
    demo_command.add_option("--seed", flags.demo.seed, "Chooses the island and the network")
        ->check(between(0, 1e15))
        ->capture_default_str();
    demo_command.add_option("--links", flags.demo.links, "Rows of the link table")
        ->check(between(2, 2e6))
        ->capture_default_str();
    demo_command.add_flag("--force", flags.demo.overwrite, "Replace different input files that are already there");
    add_study_flags(demo_command, flags);
    demo_command.footer("Example: rikaku demo -o island");

    CLI::App& run_command = *app.add_subcommand("run", "Compute the margin of every receiver, and the scenario's maps");
    run_command.add_option("scenario", flags.scenario, "The scenario's TOML file")->type_name("FILE")->required();
    run_command.add_option("-o,--output", flags.output, "The HDF5 result")->type_name("OUT.h5")->required();
    add_study_flags(run_command, flags);
    run_command.footer("Example: rikaku run island/scenario.toml -o rare.h5 --set propagation.time_percent=1");

    CLI::App& explain_command =
        *app.add_subcommand("explain", "Print one pair's budget line by line, and draw its profile");
    explain_command.add_option("scenario", flags.scenario, "The scenario's TOML file")->type_name("FILE")->required();
    explain_command.add_option("victim", flags.victim, "The id of a link or protected station that receives")
        ->type_name("ID")
        ->required();
    explain_command.add_option("interferer", flags.interferer, "The id of the link that transmits")
        ->type_name("ID")
        ->required();
    explain_command.add_option("-o,--output,--svg", flags.output, "Draw the profile here")->type_name("FILE.svg");
    add_machine_flags(explain_command, flags, "Default auto, as in a run");
    add_set_flag(explain_command, flags);
    explain_command.footer("Example: rikaku explain island/scenario.toml D0089a D0371a -o profile.svg");

    CLI::App& export_command =
        *app.add_subcommand("export", "Write a result's maps, zones or tables for GIS, spreadsheets or people");
    export_command.add_option("result", flags.result, "The HDF5 result")->type_name("FILE")->required();
    export_command
        .add_option("-o,--output", flags.output,
                    "Its ending chooses the format: .tif .png .geojson .gpkg .kml .csv .xlsx")
        ->type_name("FILE")
        ->required();
    export_command.add_option("--map", flags.exported.map, "A map; in a vector format, its failing zone")
        ->type_name("NAME");
    export_command.add_option("--layer", flags.exported.layer, "The map's layer (default margin_db)")
        ->type_name("NAME");
    export_command
        .add_option("--table", flags.exported.table, "links, protected or pairs (default: all that the format holds)")
        ->type_name("NAME");
    export_command.add_option("--credit", flags.exported.credit,
                              "A line under a picture, such as the terrain's source");
    export_command.add_flag("--json", flags.json, "Print what was written as JSON");
    export_command.footer("Example: rikaku export island/result.h5 --map zone -o zone.png");

    CLI::App& selftest_command =
        *app.add_subcommand("selftest", "Compare each back end with the double-precision reference");
    add_machine_flags(selftest_command, flags, "Test only this one (default: all that are available)");
    selftest_command.footer("Example: rikaku selftest --backend cuda");

    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? done : bad_input;
    }
    if (demo_command) {
        return demo(flags);
    }
    if (run_command) {
        return run(flags, flags.scenario, flags.output);
    }
    if (explain_command) {
        return explain(flags);
    }
    if (export_command) {
        return export_file(flags);
    }
    if (selftest_command) {
        return selftest(flags, selftest_command.count("--backend") > 0);
    }
    std::cerr << app.help();
    return bad_input;
}

extern "C" void end_without_litter(int signal) {
    PendingFile::remove_unfinished();
    static_cast<void>(std::signal(signal, SIG_DFL));
    static_cast<void>(std::raise(signal));
}

void handle_signals() {
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
        if (std::signal(signal, end_without_litter) == SIG_IGN) {
            static_cast<void>(std::signal(signal, SIG_IGN)); // As under nohup.
        }
    }
    // A limit on file size then shows as a failed write, like a full disk.
    static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
}

Status fail(const char* message, Status status) {
    std::cerr << "error: " << message << '\n';
    return status;
}

} // namespace
} // namespace rikaku::cli

int main(int argc, char** argv) {
    using namespace rikaku::cli;
    handle_signals();
    try {
        return dispatch(argc, argv);
    } catch (const rikaku::InputError& error) {
        return fail(error.what(), bad_input);
    } catch (const std::bad_alloc&) {
        return fail("out of memory; use coarser terrain, a lower pairs.margin_cap_db or a larger machine",
                    machine_failed);
    } catch (const std::exception& error) {
        return fail(error.what(), machine_failed);
    }
}
