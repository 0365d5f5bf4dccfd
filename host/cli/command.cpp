#include "rikaku/host/cli/command.hpp"

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <fmt/format.h>

#include <iostream>

namespace rikaku::cli {

CLI::Validator between(double least, double greatest) {
    const auto check = [=](const std::string& text) -> std::string {
        const std::optional<double> value = parse_number(text);
        return value && *value >= least && *value <= greatest
                   ? ""
                   : fmt::format("{} is not a number from {} to {}", text, least, greatest);
    };
    return {check, ""};
}

void StudyFlags::add_scenario(CLI::App& command) {
    command.add_option("scenario", scenario, "The scenario's TOML file")->type_name("FILE")->required();
}

void StudyFlags::add_machine(CLI::App& command, const std::string& backend_help) {
    std::vector<std::string> backends = backend_names();
    backends.insert(backends.begin(), "auto");
    command.add_option("--backend", study.backend, backend_help)->check(CLI::IsMember(backends));
    command.add_option("--threads", study.threads, "CPU threads (default: all)")->check(between(1, 4096));
    command
        .add_option("--terrain-cache", study.terrain_cache, "A folder that keeps the prepared terrain for later runs")
        ->type_name("DIR");
    command.add_flag("--quiet", quiet, "Show no progress");
    command.add_flag("--json", json, "Print the summary as JSON");
}

void StudyFlags::add_set(CLI::App& command) {
    command.add_option("--set", study.overrides, "Override a setting of the scenario; may be repeated")
        ->type_name("TABLE.KEY=VALUE")
        ->allow_extra_args(false);
}

void StudyFlags::add_all(CLI::App& command) {
    add_machine(command, "Default auto: cuda if a GPU answers, else cpu");
    command.add_flag("--exhaustive", study.exhaustive, "Evaluate every pair in scope; skip none");
    command.add_option("--memory", study.memory_gib, "Working memory for a batch on cuda or emulated")
        ->type_name("GIB")
        ->check(between(1e-6, 1e6));
    command
        .add_option("--terrain-memory", study.terrain_memory_gib,
                    "The device memory for terrain. Larger terrain is sent to the device in parts")
        ->type_name("GIB")
        ->check(between(1e-6, 1e6));
    command
        .add_option("--devices", study.devices,
                    "The greatest number of GPUs that one process uses (default: its share of the node's GPUs)")
        ->type_name("N")
        ->check(between(1, 64));
    command.add_flag("--resume", study.resume, "Continue from the output's checkpoint, if there is one");
    add_set(command);
}

void add_language(CLI::App& command, std::string& language, const std::string& of) {
    command.add_option("--lang", language, "The " + of + "'s language (default en)")
        ->check(CLI::IsMember({"en", "ja"}));
}

void print(const std::string& text) {
    if (!(std::cout << text << std::flush)) {
        throw MachineError("cannot write to standard output");
    }
}

} // namespace rikaku::cli
