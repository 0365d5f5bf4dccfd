#include "rikaku/host/studies/sharing/sharing.hpp"

#include "rikaku/host/studies/maps/map_run.hpp"
#include "rikaku/host/studies/run/dry_run.hpp"
#include "rikaku/host/studies/run/receivers.hpp"
#include "rikaku/host/studies/sharing/curves.hpp"
#include "rikaku/host/studies/sharing/cut_off.hpp"
#include "rikaku/host/studies/sharing/limits.hpp"
#include "rikaku/host/studies/sharing/snapshots.hpp"
#include "rikaku/host/studies/sharing/source_maps.hpp"
#include "rikaku/host/studies/sharing/summary.hpp"

namespace rikaku {
namespace {

class SharingStudy final : public Study {
public:
    SharingResult result;

    SharingStudy(SharingOptions options, std::optional<std::filesystem::path> output, const StudyOptions& study)
        : options_(std::move(options)), output_(std::move(output)), leads_(leads(study.ranks)) {}

    const SharingPlan& planned() const { return *plan_; }

    std::string command() const override { return "sharing"; }

    Identity settings() const override { return Identity::of(options_); }

    StudyNeeds plan(CheckedScenario& checked, const Observer& observer) override {
        if (!Allowed{0, 100, ""}.contains(options_.limit_percent.value_or(0)) || options_.snapshots < 0) {
            throw InputError(
                "the limit must be a percentage from 0 to 100, and the number of snapshots cannot be negative");
        }
        if (writes_table()) {
            check_table_output(checked, options_.snapshot_table, output_);
        }
        plan_ = std::make_unique<SharingPlan>(checked, observer);
        std::ranges::transform(checked.scenario.deployments, std::back_inserter(result.deployments), &Deployment::name);
        result.percents = plan_->percents();
        result.limit_percent = options_.limit_percent;
        result.seed = options_.seed.value_or(checked.scenario.sharing.seed);
        result.snapshots = options_.snapshots;
        return {.more_ends = plan_->ends(), .spare_channels = plan_->channels(), .counts_deployments = true};
    }

    void compute(Session& session) override {
        const SharingModel model(*plan_, session.scenario(), session.network(), result.seed);
        const auto lottery = result.snapshots > 0 || writes_table() ? std::make_unique<DeviceLottery>(model) : nullptr;
        if (lottery) {
            check_room_for_snapshots(model, *lottery, result.snapshots);
        }
        session.finish_stage("tables");
        collect_receivers(session, run_receivers(session));
        result.victims = run_curves(session, model, result.limit_percent.has_value());
        if (session.leads()) {
            session.observer().report(find_missing_land(session, model, result.victims));
        }
        result.zones = run_source_maps(session, model, result.victims);
        if (result.snapshots > 0) {
            run_snapshots(session, model, *lottery, result);
        }
        if (writes_table()) {
            table.emplace(options_.snapshot_table).append(snapshot_table(session.scenario(), lottery->draw(0)));
        }
        run_maps(session);
    }

    RunResult* conclude(Session& session) override {
        result.links = std::move(session.result());
        if (result.limit_percent) {
            result.limits = find_limits(result, *result.limit_percent);
        }
        result.links.summary = summary_of_sharing(result, session.scenario());
        return &result.links;
    }

    void write(ResultFile& file) const override { file.write_sharing(result); }

private:
    bool writes_table() const { return leads_ && !options_.snapshot_table.empty(); }

    SharingOptions options_;
    std::optional<std::filesystem::path> output_;
    bool leads_;

    std::unique_ptr<SharingPlan> plan_;
};

} // namespace

SharingResult run_sharing(const std::filesystem::path& scenario, const std::optional<std::filesystem::path>& output,
                          const StudyOptions& options, const SharingOptions& sharing) {
    SharingStudy study(sharing, output, options);
    conduct(study, scenario, output, options);
    return std::move(study.result);
}

Estimate estimate_sharing(const std::filesystem::path& scenario, const StudyOptions& options,
                          const SharingOptions& sharing) {
    SharingStudy study(sharing, std::nullopt, options);
    return dry_run(study, scenario, options, [&](const Session& session, Estimate& estimate) {
        const Scenario& own = session.scenario();
        const SharingPlan& plan = study.planned();
        Estimate::Sharing& found = estimate.sharing.emplace(Estimate::Sharing{static_cast<int>(plan.victims().size())});
        for (const Victim& victim : plan.victims()) {
            for (std::size_t deployment = 0; deployment < own.deployments.size(); ++deployment) {
                const bool is_sampled =
                    own.deployments[deployment].spec.is_scattered() && victim.couplings[deployment]->is_in_scope();
                found.first_samples += is_sampled ? first_sample_count(own.sharing) : 0;
            }
        }
        found.most_samples = most_sample_growth * found.first_samples;
        const auto curve_bytes =
            double((own.deployments.size() + 1) * (plan.percents().size() + 3) * sizeof(UncertainLevel));
        const double snapshot_bytes =
            double(sharing.snapshots) * found.receivers * double(own.deployments.size() * sizeof(float));
        estimate.result_bytes += curve_bytes * estimate.receivers * (sharing.snapshots > 0 ? 2 : 1);
        estimate.checkpoint_bytes += curve_bytes * found.receivers + snapshot_bytes;
        estimate.memory_bytes += curve_bytes * found.receivers + snapshot_bytes;
    });
}

} // namespace rikaku
