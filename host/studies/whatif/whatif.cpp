#include "rikaku/host/studies/whatif/whatif.hpp"

#include "rikaku/host/runtime/blocks.hpp"
#include "rikaku/host/studies/maps/map_run.hpp"
#include "rikaku/host/studies/maps/probe_network.hpp"
#include "rikaku/host/studies/run/run_record.hpp"
#include "rikaku/host/studies/whatif/collector.hpp"

namespace rikaku {
namespace {

void run_varied_receivers(const VariedNetwork& varied, Work& work, const EngineOptions& options, Collector& collector) {
    const VariedStations stations(
        varied,
        {Role::receiver, {0, static_cast<int>(varied.spec.links.size())}, varied.network.physics(), varied.spec.pairs});
    const Span<const Receiver> receivers = varied.network.view().receivers;
    const auto carry = [&](Range anchors, auto& archive) {
        for (int anchor = anchors.first; anchor < anchors.last; ++anchor) {
            collector.carry(archive, anchor, receivers[anchor].station.row);
        }
    };
    const auto open = [&](const Engine& engine) -> AnchorStage::Compute {
        return [&, pairs = VariedPairs(stations, engine, options, collector.mixes_cases())](Range anchors,
                                                                                            ByteWriter& result) {
            pairs.run<Receiver>(
                {&receivers[anchors.first], std::size_t(anchors.size())},
                [&](const Receiver& rx) { return stations.row_end(rx.station.row, Role::receiver); },
                [&](int anchor, const VariedAnchor& receiver) { collector.add(anchors.first + anchor, receiver); });
            carry(anchors, result);
        };
    };
    run_by_block(work, varied.network.view(), {open, carry});
}

/// One of the scenario's maps, in every case.
std::vector<MapSummary> run_varied_map(const LoadedScenario& study, const VariedNetwork& varied, int index, Work& work,
                                       const EngineOptions& options, const std::vector<MapSink*>& sinks) {
    const MapRequest& request = study.scenario().maps[index];
    const MapSpec& map = request.spec;
    const VariedStations stations(varied, scope_of(varied.spec, varied.network, map), &map.probe,
                                  varied.spec.receiver_count() + index);
    const SkipRules rules = rules_for(map, options.rules);
    std::vector<MapCase> cases;
    for (const EndCase& probe : stations.probe_end(map.probe.channels.front()).cases) {
        cases.push_back({map.kind == MapKind::reception ? probe.limits.aggregate_dbm : 0, sinks[cases.size()]});
    }
    const auto sums_at = [&](const VariedPairs& pairs, const std::vector<LatLon>& places, const Emission& channel) {
        std::vector<std::vector<InterferenceSum>> sums(cases.size(), std::vector<InterferenceSum>(places.size()));
        const auto keep = [&](int place, const VariedAnchor& probe) {
            for (int c = 0; c < stations.count(); ++c) {
                sums[c][place] = probe.sum(c);
            }
        };
        const Probes probes(varied.spec, map, stations.faced(), places, channel);
        const auto end_of = [end = stations.probe_end(channel)](const auto&) -> const VariedEnd& { return end; };
        pairs.run<Receiver>(probes.receivers, end_of, keep);
        pairs.run<Transmitter>(probes.transmitters, end_of, keep);
        return sums;
    };
    return run_map_cases(study, varied.network, request, work, rules, cases, [&](const Engine& engine) -> ProbeSums {
        return std::bind_front(sums_at, VariedPairs(stations, engine, {rules, options.batch_bytes}, false));
    });
}

WhatIfResult run_planned(CheckedScenario checked, const WhatIfPlan& plan, Job& job, const WhatIfOptions& whatif,
                         const std::vector<MapSink*>& sinks, const Stopwatch& watch) {
    const Routes routes(checked.scenario);
    const std::vector<Grouping> groupings = groupings_of(checked.scenario, routes, whatif.by);
    RunRecord run(std::move(checked), job, watch);
    const Scenario& scenario = run.study().scenario();
    const Envelopes envelopes(scenario.network, plan.cases);
    const VariedNetwork varied{scenario.network, run.network(), plan.cases, envelopes};

    Collector collector(scenario, plan, whatif, run.engine_options().rules);
    run.begin_receivers();
    run_varied_receivers(varied, run.work(), run.engine_options(), collector);
    run.collect(collector.baseline());
    WhatIfResult result{.limit_percent = whatif.limit_percent, .seed = whatif.seed};
    if (job.leads()) {
        collector.finish(result, run.result(), routes, groupings);
    }

    for (int i = 0; i < static_cast<int>(scenario.maps.size()); ++i) {
        run.begin_map(scenario.maps[i]);
        const std::vector<MapSummary> maps =
            run_varied_map(run.study(), varied, i, run.work(), run.engine_options(), sinks);
        run.result().maps.push_back(maps.front());
        for (std::size_t c = 1; job.leads() && c < maps.size(); ++c) {
            result.variants[c - 1].maps.push_back({maps[c], maps.front().failing_area_km2 - maps[c].failing_area_km2});
        }
    }
    run.finish_stage("maps");
    result.baseline = std::move(run.result());
    return result;
}

Identity identity_of(const WhatIfOptions& whatif) {
    return Identity()
        .add("--relax", whatif.relax_db)
        .add("--relax-deg", std::pair(whatif.relax_from_deg, whatif.relax_to_deg))
        .add("--side", whatif.side)
        .add("--by", whatif.by)
        .add("--limit-percent", whatif.limit_percent)
        .add("--ranges", whatif.range_edges_deg)
        .add("--adoption", whatif.adoption_percents)
        .add("--trials", whatif.trials)
        .add("--seed", whatif.seed);
}

} // namespace

WhatIfResult run_whatif(const std::filesystem::path& scenario, const std::optional<std::filesystem::path>& output,
                        const StudyOptions& options, const WhatIfOptions& whatif) {
    WhatIfResult result;
    with_threads(options.threads, [&] {
        const Stopwatch watch;
        Job job("whatif", output, options, identity_of(whatif));
        CheckedScenario checked = job.check(scenario);
        const WhatIfPlan plan = plan_whatif(checked.scenario, whatif);
        ResultFile* const file = job.open_result(checked.scenario, plan.cases.count());
        std::vector<MapSink*> sinks{&job.maps()};
        for (const PlannedVariant& planned : plan.variants) {
            sinks.push_back(file == nullptr ? &job.maps() : &file->add_variant(planned.variant.name));
        }
        result = run_planned(std::move(checked), plan, job, whatif, sinks, watch);
        if (file != nullptr) {
            options.observer.begin("Writing the result", 0);
            file->write_variants(result);
        }
        job.finish(result.baseline);
        job.discard_checkpoint();
    });
    return result;
}

Estimate estimate_whatif(const std::filesystem::path& scenario, const StudyOptions& options,
                         const WhatIfOptions& whatif) {
    Estimate estimate;
    with_threads(options.threads, [&] {
        Job job("whatif", std::nullopt, options);
        CheckedScenario checked = job.check(scenario);
        const int cases = plan_whatif(checked.scenario, whatif).cases.count();
        estimate = estimate_loaded(RunRecord(std::move(checked), job, {}), cases);
    });
    return estimate;
}

} // namespace rikaku
