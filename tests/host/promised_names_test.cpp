// A program as a user of the first release wrote it: it has that release's include paths and names.

#include "rikaku/host/check/check.hpp"
#include "rikaku/host/cluster/ranks.hpp"
#include "rikaku/host/demo/demo.hpp"
#include "rikaku/host/estimate.hpp"
#include "rikaku/host/explain.hpp"
#include "rikaku/host/fetch/fetch.hpp"
#include "rikaku/host/lookups.hpp"
#include "rikaku/host/replan/replan.hpp"
#include "rikaku/host/run.hpp"
#include "rikaku/host/selftest.hpp"
#include "rikaku/host/validate/validate.hpp"
#include "rikaku/host/whatif/whatif.hpp"
#include "rikaku/results/export/export.hpp"
#include "rikaku/results/report/report.hpp"
#include "rikaku/scenarios/imports/fcc_uls.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace rikaku::test {

static_assert(std::is_same_v<decltype(fetch_terrain(Bounds(), "", FetchOptions())), FetchedTerrain>);
static_assert(std::is_same_v<decltype(import_fcc_uls("")), ImportedLinks>);
static_assert(std::is_same_v<decltype(run_selftest({"cpu"})), std::vector<BackendReport>>);
static_assert(std::is_same_v<decltype(check_links("", "", {}, CheckOptions{true})), CheckResult>);

TEST_CASE("the promised C++ names compile and run") {
    const Folder folder;
    const fs::path scenario = write_demo(folder.path(), DemoOptions{1, 300});
    const std::unique_ptr<Ranks> ranks = join_ranks();
    const StudyOptions options{.backend = "cpu", .overrides = {"map=[]"}, .ranks = ranks.get()};
    const RunResult run = run_scenario(scenario, folder.path() / "run.h5", options);
    REQUIRE(!run.pairs.empty());
    const PairResult& pair = run.pairs.front();
    const ReceiverResult& victim = run.receivers[pair.victim];
    const ReceiverResult& interferer = run.receivers[pair.interferer];
    const Explanation explained = explain_pair(scenario, victim.id, interferer.id, std::nullopt, options);
    CHECK_THAT(explained.interference_dbm, near(pair.budget.interference_dbm, 0.05));
    CHECK(validate_scenario(scenario, options).links == run.link_count);

    const WhatIfOptions whatif{.relax_db = {5}};
    const ReplanOptions replan{.iterations = 100};
    CHECK(run_whatif(scenario, std::nullopt, options, whatif).baseline.receivers.size() == run.receivers.size());
    CHECK(run_replan(scenario, ReplanOutputs{}, options, replan).failing_before ==
          std::ranges::count_if(run.receivers, &ReceiverResult::fails));
    for (const Estimate& estimate : {estimate_run(scenario, options), estimate_whatif(scenario, options, whatif),
                                     estimate_replan(scenario, options, replan)}) {
        CHECK(estimate.receivers == std::ssize(run.receivers));
    }

    const PathQuery path{interferer.tx.place, 30, victim.rx.place, 30, 11'000};
    CHECK(path_losses_db(scenario, {path}, options).at(0) > 100);
    CHECK(antenna_gains_dbi("omni", 7, {90}).at(0) == 7);
    const NamedSystem system{"mic-11ghz-36.5-64qam"};
    CHECK(irfs_db(system, system, {80}).at(0) > irfs_db(system, system, {0}).at(0));

    export_result(folder.path() / "run.h5", folder.path() / "margins.csv", ExportOptions{.table = "links"});
    write_report(folder.path() / "run.h5", folder.path() / "report.html", ReportOptions{"ja"});
    CHECK(fs::file_size(folder.path() / "report.html") > fs::file_size(folder.path() / "margins.csv"));
}

} // namespace rikaku::test
