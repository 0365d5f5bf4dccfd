#include "rikaku/host/cli/command.hpp"
#include "rikaku/host/cli/signals.hpp"
#include "rikaku/kernels/base/errors.hpp"

#include <malloc.h>

#include <iostream>

namespace rikaku::cli {
namespace {

Status dispatch(int argc, char** argv, std::unique_ptr<Ranks>& ranks) {
    CLI::App app("rikaku works out who interferes with whom among a country's microwave links.", "rikaku");
    app.set_version_flag("--version", "rikaku " + version());
    app.require_subcommand(0, 1);
    app.footer("Exit status: 0 done, 1 a negative verdict, 2 bad input, 3 the machine failed.");

    Commands commands;
    for (const auto add : {add_study_commands, add_whatif_command, add_replan_command, add_sharing_command,
                           add_compare_command, add_check_command, add_validate_command, add_calc_commands,
                           add_catalog_command, add_data_commands, add_selftest_command}) {
        add(app, commands);
    }
    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        return app.exit(error) == 0 ? done : bad_input;
    }
    for (const Command& command : commands) {
        if (command.app->parsed()) {
            if (command.spread != nullptr) {
                ranks = join_ranks();
                command.spread->ranks = ranks.get();
            }
            return command.run();
        }
    }
    std::cerr << app.help();
    return bad_input;
}

/// The other ranks would wait for this one for ever, so it ends them all.
Status fail(const char* message, Status status, Ranks* ranks) {
    const std::string who = leads(ranks) ? "" : "rank " + std::to_string(ranks->in_job().rank) + ": ";
    std::cerr << "error: " + who + message + "\n";
    if (ranks != nullptr) {
        ranks->abort(status);
    }
    return status;
}

} // namespace
} // namespace rikaku::cli

int main(int argc, char** argv) {
    using namespace rikaku::cli;
    handle_signals();
#ifdef __GLIBC__
    // Every block and tile takes arrays of some megabytes. By default each would be fresh pages, cleared by the kernel.
    mallopt(M_MMAP_THRESHOLD, 16 << 20); // NOLINT(concurrency-mt-unsafe): there is one thread yet.
    mallopt(M_TRIM_THRESHOLD, 64 << 20); // NOLINT(concurrency-mt-unsafe)
#endif
    std::unique_ptr<rikaku::Ranks> ranks;
    try {
        return dispatch(argc, argv, ranks);
    } catch (const rikaku::InputError& error) {
        return fail(error.what(), bad_input, ranks.get());
    } catch (const std::bad_alloc&) {
        return fail("out of memory; use coarser terrain, a lower pairs.margin_cap_db or a larger machine",
                    machine_failed, ranks.get());
    } catch (const std::exception& error) {
        return fail(error.what(), machine_failed, ranks.get());
    }
}
