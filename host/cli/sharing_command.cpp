#include "rikaku/host/cli/job_flags.hpp"

#include "rikaku/host/studies/sharing/sharing.hpp"

namespace rikaku::cli {
namespace {

struct SharingFlags : JobFlags {
    SharingOptions sharing;
};

FinishedStudy run_sharing_command(const SharingFlags& flags, const StudyOptions& options) {
    SharingResult result = run_sharing(flags.scenario, flags.output, options, flags.sharing);
    const std::string work = "\nComputed " + counted(result.paths() + result.snapshot_paths, "path");
    const std::string table = flags.sharing.snapshot_table.string();
    return {std::move(result.links), work, table.empty() ? "" : "Snapshot: " + table + "\n"};
}

} // namespace

void add_sharing_command(CLI::App& app, Commands& commands) {
    const auto flags = std::make_shared<SharingFlags>();
    SharingOptions& sharing = flags->sharing;
    CLI::App& command =
        *app.add_subcommand("sharing", "Find how often a new service, such as Wi-Fi, would harm each receiver");
    flags->add_job(command, "The HDF5 result");
    command
        .add_option("--limit-percent", sharing.limit_percent,
                    "Find the greatest power and density at which at most this share of the in-band links fails")
        ->check(between(0, 100));
    command
        .add_option("--snapshots", sharing.snapshots,
                    "As a cross-check, also draw real devices this many times and sum their pairs")
        ->type_name("N")
        ->check(between(1, 1e9));
    command
        .add_option("--write-snapshot", sharing.snapshot_table, "Write the first snapshot's devices as a link table")
        ->type_name("LINKS.csv");
    command.add_option("--seed", sharing.seed, "The seed of all random draws (default: sharing.seed, or 1)")
        ->check(between(0, 1e9));
    command.footer("Example: rikaku sharing island/scenario.toml -o sharing.h5 --limit-percent 5");
    commands.push_back(flags->command(
        command, [=](const StudyOptions& options) { return run_sharing_command(*flags, options); },
        [=](const StudyOptions& options) { return estimate_sharing(flags->scenario, options, flags->sharing); }));
}

} // namespace rikaku::cli
