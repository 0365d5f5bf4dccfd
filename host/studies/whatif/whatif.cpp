#include "rikaku/host/studies/whatif/whatif.hpp"

#include "rikaku/host/studies/maps/map_run.hpp"
#include "rikaku/host/studies/maps/probe_network.hpp"
#include "rikaku/host/studies/run/dry_run.hpp"
#include "rikaku/host/studies/run/receivers.hpp"
#include "rikaku/host/studies/whatif/collector.hpp"
#include "rikaku/host/studies/whatif/summary.hpp"

namespace rikaku {
namespace {

/// One of the scenario's maps, in every case.
std::vector<MapSummary> run_varied_map(Session& session, const VariedNetwork& varied, int index,
                                       const std::vector<MapSink*>& sinks) {
    const MapRequest& request = session.scenario().maps[index];
    const MapSpec& map = request.spec;
    const VariedStations stations(varied, scope_of(varied.spec, varied.network, map), map.probe,
                                  varied.spec.receiver_count() + index);
    const SkipRules rules = rules_for(map, session.engine_options().rules);
    const int probe = stations.place_of_probe(map.probe.channels.front());
    std::vector<MapCase> cases(sinks.size());
    for (int c = 0; c < std::ssize(cases); ++c) {
        cases[c] = {map.kind == MapKind::reception ? stations.limits_of(probe, c).aggregate_dbm : 0, sinks[c]};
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

    StudyNeeds plan(CheckedScenario& checked) override {
        plan_ = std::make_unique<WhatIfPlan>(plan_whatif(checked.scenario, options_));
        routes_ = std::make_unique<Routes>(checked.scenario);
        groupings_ = groupings_of(checked.scenario, *routes_, options_.by);
        return {.map_copies = plan_->cases.count()};
    }

    void compute(Session& session) override {
        std::ranges::for_each(plan_->warnings, session.observer().warn);
        const Envelopes envelopes(session.scenario().network, plan_->cases);
        const VariedNetwork varied{session.scenario().network, session.network(), plan_->cases, envelopes};
        compute_receivers(session, varied);
        compute_maps(session, varied);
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
        const VariedStations stations(varied);
        Collector collector(session.scenario(), *plan_, options_, stations);
        run_by_block(session.work(), stations.view(), engine.batch_bytes, collector.stage(engine.rules));
        collect_receivers(session, collector.take_baseline());
        if (session.leads()) {
            collector.finish(result, session.result(), *routes_, groupings_);
        }
    }

    void compute_maps(Session& session, const VariedNetwork& varied) {
        std::vector<MapSink*> sinks{&session.maps()};
        for (const PlannedVariant& planned : plan_->variants) {
            sinks.push_back(&session.add_variant_maps(planned.variant.name));
        }
        for (int index = 0; index < std::ssize(session.scenario().maps); ++index) {
            const std::vector<MapSummary> maps = run_varied_map(session, varied, index, sinks);
            session.result().maps.push_back(maps.front());
            for (std::size_t c = 1; session.leads() && c < maps.size(); ++c) {
                result.variants[c - 1].maps.push_back(
                    {maps[c], maps.front().failing_area_km2 - maps[c].failing_area_km2});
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
