#pragma once

#include "rikaku/host/runtime/study_options.hpp"

#include <CLI/CLI.hpp>

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace rikaku::cli {

enum Status : std::uint8_t { done = 0, negative_verdict = 1, bad_input = 2, machine_failed = 3 };

/// A subcommand, and what it does once its flags are parsed.
struct Command {
    const CLI::App* app;
    std::function<Status()> run;
    StudyOptions* spread = nullptr; ///< Where the ranks go, if it can use several.
};

using Commands = std::vector<Command>;

void add_study_commands(CLI::App& app, Commands& commands);
void add_selftest_command(CLI::App& app, Commands& commands);
void add_whatif_command(CLI::App& app, Commands& commands);
void add_replan_command(CLI::App& app, Commands& commands);
void add_sharing_command(CLI::App& app, Commands& commands);
void add_compare_command(CLI::App& app, Commands& commands);
void add_check_command(CLI::App& app, Commands& commands);
void add_validate_command(CLI::App& app, Commands& commands);
void add_calc_commands(CLI::App& app, Commands& commands);
void add_catalog_command(CLI::App& app, Commands& commands);
void add_data_commands(CLI::App& app, Commands& commands);

/// The flags that commands over a scenario share.
struct StudyFlags {
    std::string scenario;
    std::string output;
    StudyOptions study;
    bool quiet = false;
    bool json = false;

    void add_scenario(CLI::App& command);
    /// --backend, --threads, --terrain-cache, --quiet and --json.
    void add_machine(CLI::App& command, const std::string& backend_help);
    void add_set(CLI::App& command);
    /// Those of the last two, --exhaustive, --resume, and those for devices.
    void add_all(CLI::App& command);
};

void add_language(CLI::App& command, std::string& language, const std::string& of);

/// CLI11's own range check lets NaN through, and prints limits with six decimals.
CLI::Validator between(double least, double greatest);

/// To standard output.
void print(const std::string& text);

} // namespace rikaku::cli
