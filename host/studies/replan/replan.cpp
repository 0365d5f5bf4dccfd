#include "rikaku/host/studies/replan/replan.hpp"

#include "rikaku/host/studies/maps/map_run.hpp"
#include "rikaku/host/studies/replan/account.hpp"
#include "rikaku/host/studies/replan/plan_search.hpp"
#include "rikaku/host/studies/replan/summary.hpp"
#include "rikaku/host/studies/run/dry_run.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/scenarios/link_table_writer.hpp"
#include "rikaku/scenarios/selection.hpp"
#include "rikaku/scenarios/tables/header.hpp"
#include "rikaku/scenarios/text/text.hpp"

namespace rikaku {
namespace {

namespace fs = std::filesystem;

/// A run of the present plan, a search for a better one, and a run of that.
class ReplanStudy final : public Study {
public:
    ReplanResult result;

    ReplanStudy(ReplanOutputs outputs, ReplanOptions options)
        : result{.target_margin_db = options.target_margin_db, .seed = options.seed}, outputs_(std::move(outputs)),
          options_(std::move(options)) {}

    const Hops& hops() const { return *hops_; }

    std::string command() const override { return "replan"; }

    Identity settings() const override { return Identity::of(options_); }

    StudyNeeds plan(CheckedScenario& checked, const Observer& /*observer*/) override {
        if (outputs_.links) {
            check_table_output(checked, *outputs_.links, outputs_.result);
        }
        hops_ = std::make_unique<Hops>(checked.scenario, options_);
        result.vacate_mhz = options_.vacate_mhz;
        result.outage_percent = options_.outage_percent;
        for (const std::string& name : options_.by) {
            const OwnColumn& column = work_columns_.emplace_back(
                OwnColumn{Header::plain_name(name), read_link_column(checked.scenario, name)});
            if (std::ranges::count(checked.scenario.own_columns, column.name, &OwnColumn::name) == 0) {
                checked.scenario.own_columns.push_back(column);
            }
        }
        // Margins must be exact up to the target, and some way beyond.
        double& cap_db = checked.scenario.network.pairs.margin_cap_db;
        cap_db = options_.target_margin_db > 0 ? max(cap_db, options_.target_margin_db + 5) : cap_db;
        return {};
    }

    void compute(Session& session) override {
        hops_->allow_lower_power(session.scenario(), session.network(), options_.lower_power_db);
        hops_->prepare_search(session.network(), session.work().resumes_format_1());
        plan_ = search_plan(session, *hops_, options_, result, [&] {
            if (result.stopped_by != "interrupt") {
                run_maps(session);
            } else if (!session.scenario().maps.empty()) {
                session.observer().report(finding("maps_left_out"));
            }
        });
    }

    RunResult* conclude(Session& session) override {
        const Scenario& scenario = session.scenario();
        result.after = std::move(session.result());
        session.observer().report(account_for(result, scenario, *hops_, plan_));
        list_work(result, *hops_, work_columns_);
        if (outputs_.links) {
            table.emplace(*outputs_.links).append(rewritten_link_table(scenario, hops_->links(), *outputs_.links));
            result.after.scenario_toml = with_links_file(scenario.resolved_toml, *outputs_.links);
        }
        result.after.summary = summary_of_replan(result, options_);
        return &result.after;
    }

    void write(ResultFile& file) const override { file.write_replan(result); }

private:
    ReplanOutputs outputs_;
    ReplanOptions options_;
    std::unique_ptr<Hops> hops_;
    FoundPlan plan_;
    std::vector<OwnColumn> work_columns_;
};

} // namespace

ReplanResult run_replan(const fs::path& scenario, const ReplanOutputs& outputs, const StudyOptions& options,
                        const ReplanOptions& replan) {
    ReplanStudy study(leads(options.ranks) ? outputs : ReplanOutputs(), replan);
    conduct(study, scenario, outputs.result, options);
    return std::move(study.result);
}

Estimate estimate_replan(const fs::path& scenario, const StudyOptions& options, const ReplanOptions& replan) {
    ReplanStudy study({}, replan);
    return dry_run(study, scenario, options, [&](const Session& session, Estimate& estimate) {
        // Edges are held from both ends. The plan is run before the search, and at least once after it.
        const double edge_bytes = sizeof(Edge) * estimate_edges(session, study.hops());
        estimate.memory_bytes += 2 * edge_bytes;
        estimate.checkpoint_bytes = 2 * estimate.checkpoint_bytes + edge_bytes;
    });
}

} // namespace rikaku
