#include "rikaku/host/replan/replan.hpp"

#include "rikaku/host/maps/layers.hpp"
#include "rikaku/host/replan/account.hpp"
#include "rikaku/host/replan/search.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/results/pending_file.hpp"
#include "rikaku/results/result_writer.hpp"
#include "rikaku/scenarios/link_table_writer.hpp"

namespace rikaku {
namespace {

namespace fs = std::filesystem;

void check_links_output(const CheckedScenario& checked, const ReplanOutputs& outputs) {
    if (!outputs.links) {
        return;
    }
    check_output(checked, *outputs.links);
    if (outputs.result &&
        fs::weakly_canonical(fs::absolute(*outputs.result)) == fs::weakly_canonical(fs::absolute(*outputs.links))) {
        throw InputError(outputs.links->string() +
                         ": the result and the new link table need a path each; choose another");
    }
}

ReplanResult replan_checked(CheckedScenario checked, const ReplanOutputs& outputs, const StudyOptions& options,
                            const ReplanOptions& replan, const Stopwatch& watch) {
    Hops hops(checked.scenario, replan);
    // Margins must be exact up to the target, and some way beyond.
    double& cap_db = checked.scenario.network.pairs.margin_cap_db;
    cap_db = replan.target_margin_db > 0 ? max(cap_db, replan.target_margin_db + 5) : cap_db;
    std::optional<ResultFile> file;
    MapSink nowhere;
    if (outputs.result) {
        check_room_for_maps(checked.scenario, free_bytes_beside(*outputs.result));
        file.emplace(*outputs.result);
    }
    RunRecord run(std::move(checked), options, watch);
    const Scenario& scenario = run.study().scenario();
    hops.allow_lower_power(scenario, run.network(), replan.lower_power_db);

    ReplanResult result{.target_margin_db = replan.target_margin_db, .seed = replan.seed};
    const planning::Assignment assignment = search_plan(run, hops, replan, result);
    if (result.stopped_by != "interrupt") {
        run.add_maps(file ? file->maps() : nowhere);
    } else if (!scenario.maps.empty()) {
        options.observer.warn("the maps are left out, since the study was interrupted");
    }
    result.after = std::move(run.result());
    std::ranges::for_each(account_for(result, scenario, hops, assignment), options.observer.warn);

    options.observer.begin("Writing the result", 0);
    // The table takes its name only once the result is whole too.
    std::optional<PendingFile> table;
    if (outputs.links) {
        table.emplace(*outputs.links)
            .append(rewritten_link_table(scenario.links_file, hops.links_under(unchanged(hops.problem())),
                                         scenario.network.links));
        result.after.scenario_toml = with_links_file(scenario.resolved_toml, *outputs.links);
    }
    if (file) {
        file->write_replan(result);
        file->finish(result.after);
    }
    if (table) {
        table->commit();
    }
    return result;
}

} // namespace

ReplanResult run_replan(const fs::path& scenario, const ReplanOutputs& outputs, const StudyOptions& options,
                        const ReplanOptions& replan) {
    ReplanResult result;
    with_threads(options.threads, [&] {
        const Stopwatch watch;
        CheckedScenario checked = check_study(scenario, outputs.result, options);
        check_links_output(checked, outputs);
        result = replan_checked(std::move(checked), outputs, options, replan, watch);
    });
    return result;
}

} // namespace rikaku
