#include "rikaku/host/studies/whatif/whatif.hpp"

#include "rikaku/host/studies/maps/map_run.hpp"
#include "rikaku/host/studies/maps/probe_network.hpp"
#include "rikaku/host/studies/run/dry_run.hpp"
#include "rikaku/host/studies/run/receivers.hpp"
#include "rikaku/host/studies/whatif/collector.hpp"
#include "rikaku/host/studies/whatif/own_runs.hpp"
#include "rikaku/host/studies/whatif/summary.hpp"

namespace rikaku {
namespace {

/// One of the scenario's maps, in every case.
std::vector<MapSummary> run_varied_map(Session& session, const VariedNetwork& varied, int index,
                                       const std::vector<MapSink*>& sinks) {
    const MapRequest& request = session.scenario().maps[index];
    const MapSpec& map = request.spec;
    const int probe_row = varied.spec.receiver_count() + index;
    const VariedStations stations(varied, scope_of(varied.spec, varied.network, map), map.probe, probe_row);
    const SkipRules rules = rules_for(map, session.engine_options().rules);
    const int probe = stations.place_of_probe(map.probe.channels.front());
    std::vector<MapCase> cases(sinks.size());
    for (int c = 0; c < std::ssize(cases); ++c) {
        cases[c] = {map.kind == MapKind::reception ? stations.limits_of(probe, c).aggregate_dbm : 0, sinks[c],
                    varied.cases.at(probe_row, c).power_dbm - map.probe.power_dbm};
    }
    const auto sums_at = [&](const Runner& runner, const std::vector<LatLon>& places, const Emission& channel) {
        Probes probes(varied.spec, map, stations.peers(), places, channel);
        std::ranges::for_each(probes.transmitters, [&](Transmitter& tx) { stations.enclose(tx, channel); });
        std::ranges::for_each(probes.receivers, [&](Receiver& rx) { stations.enclose(rx, channel); });
        return deciding_sums(std::move(runner(probes.anchors()).column<InterferenceSum>().items),
                             varied.network.physics().criterion_count(), rules.aim);
    };
    return run_map_cases(session, request, rules, cases, [&](const Engine& engine) -> ProbeSums {
        return std::bind_front(sums_at, engine.open_pipeline(stations.view(), stations.accumulator(rules),
                                                             session.engine_options().batch_bytes));
    });
}

/// The baseline and all variants, from one scan of each path.
class WhatIfStudy final : public Study {
public:
    WhatIfResult result;

    explicit WhatIfStudy(WhatIfOptions options)
        : result{.limit_percent = options.limit_percent, .seed = options.seed}, options_(std::move(options)) {}

    std::string command() const override { return "whatif"; }

    Identity settings() const override {
        return Identity()
            .add("--relax", options_.relax_db)
            .add("--relax-deg", std::pair(options_.relax_from_deg, options_.relax_to_deg))
            .add("--side", options_.side)
            .add("--by", options_.by)
            .add("--limit-percent", options_.limit_percent)
            .add("--ranges", options_.range_edges_deg)
            .add("--adoption", options_.adoption_percents)
            .add("--trials", options_.trials)
            .add("--seed", options_.seed);
    }

    StudyNeeds plan(CheckedScenario& checked, const Observer& observer) override {
        plan_ = std::make_unique<WhatIfPlan>(plan_whatif(checked.scenario, options_, checked.terrain.ground));
        observer.report(plan_->warnings);
        routes_ = std::make_unique<Routes>(checked.scenario);
        groupings_ = groupings_of(checked.scenario, *routes_, options_.by);
        for (PlannedVariant& planned : plan_->variants) {
            // In the order of the network's bands. A time percentage touches them all.
            std::vector<std::string> bands = groupings_.front().values;
            std::erase_if(bands, [&](const std::string& band) {
                return !planned.variant.time_percent && std::ranges::count(planned.bands, band) == 0;
            });
            planned.bands = std::move(bands);
        }
        return {.map_copies = plan_->cases.count(), .more_ends = plan_->added_ends};
    }

    void compute(Session& session) override {

        const Envelopes envelopes(session.scenario().network, plan_->cases);
        const VariedNetwork varied{session.scenario().network, session.network(), plan_->cases, envelopes};
        compute_receivers(session, varied);
        const OwnRuns own_runs(session, *routes_, groupings_);
        compute_own_runs(session, own_runs);
        compute_maps(session, varied, own_runs);
    }

    RunResult* conclude(Session& session) override {
        result.baseline = std::move(session.result());
        result.baseline.summary = summary_of_whatif(result);
        return &result.baseline;
    }

    void write(ResultFile& file) const override { file.write_variants(result); }

private:
    void compute_receivers(Session& session, const VariedNetwork& varied) {
        const EngineOptions& engine = session.engine_options();
        begin_receivers(session);
        start_collecting(session);
        const VariedStations stations(varied);
        Collector collector(session.scenario(), *plan_, options_, stations);
        run_by_block(session.work(), stations.view(), engine.batch_bytes, collector.stage(engine.rules));
        collect_receivers(session, collector.take_baseline());
        if (session.leads()) {
            collector.finish(result, session.result(), *routes_, groupings_);
        }
    }

    void compute_own_runs(Session& session, const OwnRuns& own_runs) {
        result.variants.resize(plan_->variants.size());
        for (std::size_t k = 0; k < plan_->variants.size(); ++k) {
            const PlannedVariant& planned = plan_->variants[k];
            if (planned.variant.needs_own_run()) {
                own_runs.run(planned.variant, result.variants[k]);
            }
            if (planned.seeks_largest_change) {
                result.variants[k].largest_changes =
                    own_runs.find_largest(planned, result.variants[k], options_.limit_percent.value_or(0));
            }
        }
        if (std::ranges::any_of(plan_->variants, &Variant::needs_own_run, &PlannedVariant::variant)) {
            session.finish_stage("own_runs");
        }
    }

    void compute_maps(Session& session, const VariedNetwork& varied, const OwnRuns& own_runs) {
        MapSink nowhere;
        std::vector<MapSink*> sinks;
        std::vector<MapSink*> shared_sinks{&session.maps()};
        for (const PlannedVariant& planned : plan_->variants) {
            sinks.push_back(&session.add_variant_maps(planned.variant.name));
            shared_sinks.push_back(planned.variant.needs_own_run() ? &nowhere : sinks.back());
        }
        std::vector<std::vector<MapSummary>> by_variant(sinks.size());
        for (int index = 0; index < std::ssize(session.scenario().maps); ++index) {
            const std::vector<MapSummary> maps = run_varied_map(session, varied, index, shared_sinks);
            session.result().maps.push_back(maps.front());
            for (std::size_t k = 0; k < by_variant.size(); ++k) {
                by_variant[k].push_back(maps[k + 1]);
            }
        }
        for (std::size_t k = 0; k < by_variant.size(); ++k) {
            const Variant& variant = plan_->variants[k].variant;
            const std::vector<MapSummary> maps =
                variant.needs_own_run() ? own_runs.run_maps(variant, *sinks[k]) : by_variant[k];
            for (std::size_t index = 0; index < maps.size(); ++index) {
                result.variants[k].maps.push_back(
                    {maps[index], session.result().maps[index].failing_area_km2 - maps[index].failing_area_km2});
            }
        }
        session.finish_stage("maps");
    }

    WhatIfOptions options_;
    std::unique_ptr<WhatIfPlan> plan_;
    std::unique_ptr<Routes> routes_;
    std::vector<Grouping> groupings_;
};

} // namespace

WhatIfResult run_whatif(const std::filesystem::path& scenario, const std::optional<std::filesystem::path>& output,
                        const StudyOptions& options, const WhatIfOptions& whatif) {
    WhatIfStudy study(whatif);
    conduct(study, scenario, output, options);
    return std::move(study.result);
}

Estimate estimate_whatif(const std::filesystem::path& scenario, const StudyOptions& options,
                         const WhatIfOptions& whatif) {
    WhatIfStudy study(whatif);
    return dry_run(study, scenario, options);
}

} // namespace rikaku
