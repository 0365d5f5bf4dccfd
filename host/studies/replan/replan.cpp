#include "rikaku/host/studies/replan/replan.hpp"

#include "rikaku/host/studies/replan/account.hpp"
#include "rikaku/host/studies/replan/plan_search.hpp"
#include "rikaku/host/studies/replan/search/coupling.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/link_table_writer.hpp"
#include "rikaku/scenarios/text/text.hpp"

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

Identity identity_of(const ReplanOptions& replan) {
    return Identity()
        .add("--target-margin", replan.target_margin_db)
        .add("--lower-power", replan.lower_power_db)
        .add("--cost-column", in_quotes(replan.cost_column))
        .add("--vacate", replan.vacate_mhz)
        .add("--pack", replan.pack)
        .add("--seed", replan.seed)
        .add("--time-limit", replan.time_limit_seconds)
        .add("--iterations", replan.iterations);
}

ReplanResult replan_checked(CheckedScenario checked, const ReplanOutputs& outputs, Job& job,
                            const ReplanOptions& replan, const Stopwatch& watch) {
    Hops hops(checked.scenario, replan);
    // Margins must be exact up to the target, and some way beyond.
    double& cap_db = checked.scenario.network.pairs.margin_cap_db;
    cap_db = replan.target_margin_db > 0 ? max(cap_db, replan.target_margin_db + 5) : cap_db;
    ResultFile* const file = job.open_result(checked.scenario);
    RunRecord run(std::move(checked), job, watch);
    const StudyOptions& options = job.options();
    const Scenario& scenario = run.study().scenario();
    hops.allow_lower_power(scenario, run.network(), replan.lower_power_db);

    ReplanResult result{.target_margin_db = replan.target_margin_db, .seed = replan.seed};
    const planning::Assignment assignment = search_plan(run, hops, replan, result);
    if (result.stopped_by != "interrupt") {
        run.add_maps(job.maps());
    } else if (!scenario.maps.empty()) {
        options.observer.warn("the maps are left out, since the study was interrupted");
    }
    if (!job.leads()) {
        return result;
    }
    result.after = std::move(run.result());
    std::ranges::for_each(account_for(result, scenario, hops, assignment), options.observer.warn);

    options.observer.begin("Writing the result", 0);
    // The table takes its name only once the result is whole too.
    std::optional<PendingFile> table;
    if (outputs.links) {
        table.emplace(*outputs.links)
            .append(rewritten_link_table(scenario, hops.links_under(unchanged(hops.problem())), *outputs.links));
        result.after.scenario_toml = with_links_file(scenario.resolved_toml, *outputs.links);
    }
    if (file != nullptr) {
        file->write_replan(result);
    }
    job.finish(result.after);
    if (table) {
        table->commit();
    }
    job.discard_checkpoint();
    return result;
}

} // namespace

ReplanResult run_replan(const fs::path& scenario, const ReplanOutputs& outputs, const StudyOptions& options,
                        const ReplanOptions& replan) {
    ReplanResult result;
    with_threads(options.threads, [&] {
        const Stopwatch watch;
        Job job("replan", outputs.result, options, identity_of(replan));
        CheckedScenario checked = job.check(scenario);
        if (job.leads()) {
            check_links_output(checked, outputs);
        }
        result = replan_checked(std::move(checked), outputs, job, replan, watch);
    });
    return result;
}

Estimate estimate_replan(const fs::path& scenario, const StudyOptions& options, const ReplanOptions& replan) {
    Estimate estimate;
    with_threads(options.threads, [&] {
        Job job("replan", std::nullopt, options);
        CheckedScenario checked = job.check(scenario);
        const Hops hops(checked.scenario, replan);
        const RunRecord run(std::move(checked), job, {});
        estimate = estimate_loaded(run, 1);
        // Edges are held from both ends. The plan is run before the search, and at least once after it.
        const double edge_bytes = sizeof(planning::Edge) * estimate_edges(run, hops);
        estimate.memory_bytes += 2 * edge_bytes;
        estimate.checkpoint_bytes = 2 * estimate.checkpoint_bytes + edge_bytes;
    });
    return estimate;
}

} // namespace rikaku
