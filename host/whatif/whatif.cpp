#include "rikaku/host/whatif/whatif.hpp"

#include "rikaku/host/maps/layers.hpp"
#include "rikaku/host/maps/map_run.hpp"
#include "rikaku/host/margins.hpp"
#include "rikaku/host/run_record.hpp"
#include "rikaku/host/whatif/adoption.hpp"
#include "rikaku/host/whatif/causes.hpp"
#include "rikaku/host/whatif/comparison.hpp"
#include "rikaku/host/whatif/largest_relaxation.hpp"
#include "rikaku/kernels/maps/probe_network.hpp"
#include "rikaku/results/pending_file.hpp"
#include "rikaku/results/result_writer.hpp"

#include <fmt/format.h>

namespace rikaku {
namespace {

/// Takes what each finished receiver has to tell, and then draws the conclusions.
class Collector {
public:
    Collector(const Scenario& scenario, const WhatIfPlan& plan, const WhatIfOptions& options, const SkipRules& rules)
        : scenario_(&scenario), rules_(rules), receivers_(scenario.network.receiver_count()),
          tallies_(receivers_.size()), variants_(plan.variants.size()) {
        for (int k = 0; k < static_cast<int>(variants_.size()); ++k) {
            const PlannedVariant& planned = plan.variants[k];
            VariantResult& variant = variants_[k] = {planned.variant.name, planned.variant.sweep};
            variant.relax_db = planned.plain_relaxation ? planned.plain_relaxation->db : variant.relax_db;
            variant.stations = static_cast<int>(planned.ends.size());
            variant.interference_dbm.resize(receivers_.size());
            variant.margin_db = variant.margin_floor_db = variant.single_margin_db = variant.interference_dbm;
            if (planned.seeks_largest) {
                searches_.try_emplace(k, planned, options.range_edges_deg, scenario.link_labels.size());
            }
            if (planned.tries_adoption) {
                adoptions_.try_emplace(k, scenario, planned, k + 1, options);
            }
        }
    }

    bool mixes_cases() const { return !searches_.empty() || !adoptions_.empty(); }

    /// Threads may add different receivers at once.
    void add(int subject, const VariedSubject& receiver) {
        const int row = receiver.row();
        tallies_[subject] = receiver.tally(0);
        const Goal goal(rules_, receiver.own(0).limits, 0);
        for (int i = 0; i < receiver.pair_count(); ++i) {
            if (const PairRecord pair = receiver.record(i, 0, 0); goal.lists(pair)) {
                receivers_[row].listed.push_back(pair);
            }
        }
        for (int c = 1; c <= static_cast<int>(variants_.size()); ++c) {
            const Tally& tally = receiver.tally(c);
            const Limits& limits = receiver.own(c).limits;
            check_finite(tally, scenario_->receiver_id(row));
            const Margins margins = margins_of(tally, limits.aggregate_dbm, Aim::sum);
            VariantResult& variant = variants_[c - 1];
            variant.interference_dbm[row] = to_db(tally.same_route_mw + tally.other_routes_mw);
            variant.margin_db[row] = margins.margin_db;
            variant.margin_floor_db[row] = margins.floor_db;
            variant.single_margin_db[row] = limits.single_dbm - tally.worst_single_db;
            if (margins.margin_db < 0 && !fails_in(receiver, 0)) {
                receivers_[row].causes.emplace_back(receiver, c);
            }
        }
        std::ranges::for_each(searches_, [&](auto& search) { search.second.add(receiver); });
        std::ranges::for_each(adoptions_, [&](auto& trials) { trials.second.add(receiver); });
    }

    EngineOutput baseline() const {
        EngineOutput output{tallies_};
        for (const Told& receiver : receivers_) {
            output.pairs.insert(output.pairs.end(), receiver.listed.begin(), receiver.listed.end());
        }
        return output;
    }

    void finish(WhatIfResult& result, const RunResult& baseline, const Routes& routes,
                const std::vector<Grouping>& groupings) {
        std::vector<double> baseline_db(receivers_.size());
        std::ranges::transform(baseline.receivers, baseline_db.begin(), &ReceiverResult::margin_db);
        const std::vector<bool> fails_already = routes.failing(baseline_db);
        result.baseline_counts = {routes.count(), static_cast<int>(std::ranges::count(fails_already, true))};
        for (const Told& receiver : receivers_) {
            std::ranges::for_each(receiver.causes,
                                  [&](const Causes& causes) { causes.add_to(variants_[causes.c - 1]); });
        }
        for (VariantResult& variant : variants_) {
            compare_margins(variant, baseline_db, routes, groupings, rules_.margin_cap_db);
        }
        for (const auto& [k, search] : searches_) {
            variants_[k].largest_relaxations = search.finish(routes, fails_already, result.limit_percent.value_or(0));
        }
        for (const auto& [k, trials] : adoptions_) {
            variants_[k].adoptions = trials.finish(routes, fails_already);
        }
        result.variants = std::move(variants_);
    }

private:
    struct Told {
        std::vector<PairRecord> listed; ///< In the baseline.
        std::vector<Causes> causes;
    };

    const Scenario* scenario_;
    SkipRules rules_;
    std::vector<Told> receivers_; ///< By row.
    std::vector<Tally> tallies_;  ///< The baseline's, by subject.
    std::vector<VariantResult> variants_;
    std::map<int, RelaxationSearch> searches_;
    std::map<int, AdoptionTrials> adoptions_;
};

void run_varied_receivers(const VariedNetwork& varied, const Engine& engine, const EngineOptions& options,
                          Collector& collector) {
    const VariedStations stations(
        varied,
        {Role::receiver, {0, static_cast<int>(varied.spec.links.size())}, varied.network.physics(), varied.spec.pairs});
    const Span<const Receiver> receivers = varied.network.view().receivers;
    VariedPairs(stations, engine, options, collector.mixes_cases())
        .run<Receiver>(
            {receivers.begin(), receivers.end()},
            [&](const Receiver& rx) { return stations.row_end(rx.station.row, Role::receiver); },
            [&](int subject, const VariedSubject& receiver) { collector.add(subject, receiver); });
}

/// One of the scenario's maps, in every case.
std::vector<MapSummary> run_varied_map(const Study& study, const VariedNetwork& varied, int index, const Engine& engine,
                                       const EngineOptions& options, const std::vector<MapSink*>& sinks) {
    const MapRequest& request = study.scenario().maps[index];
    const MapSpec& map = request.spec;
    const VariedStations stations(varied, scope_of(varied.spec, varied.network, map), &map.probe,
                                  varied.spec.receiver_count() + index);
    const SkipRules rules = rules_for(map, options.rules);
    const VariedPairs pairs(stations, engine, {rules, options.batch_bytes}, false);
    std::vector<MapCase> cases;
    for (const EndCase& probe : stations.probe_end(map.probe.channels.front()).cases) {
        cases.push_back({map.kind == MapKind::reception ? probe.limits.aggregate_dbm : 0, sinks[cases.size()]});
    }
    const auto tallies_at = [&](const std::vector<LatLon>& places, const Emission& channel) {
        std::vector<std::vector<Tally>> tallies(cases.size(), std::vector<Tally>(places.size()));
        const auto keep = [&](int place, const VariedSubject& probe) {
            for (int c = 0; c < stations.count(); ++c) {
                tallies[c][place] = probe.tally(c);
            }
        };
        const Probes probes(varied.spec, map, stations.faced(), places, channel);
        const VariedEnd end = stations.probe_end(channel);
        pairs.run<Receiver>(probes.receivers, [&](const Receiver&) { return end; }, keep);
        pairs.run<Transmitter>(probes.transmitters, [&](const Transmitter&) { return end; }, keep);
        return tallies;
    };
    return run_map_cases(study, varied.network, request, {rules, {}, options.advance}, cases, tallies_at);
}

WhatIfResult run_planned(CheckedScenario checked, const WhatIfPlan& plan, const StudyOptions& options,
                         const WhatIfOptions& whatif, const std::vector<MapSink*>& sinks, const Stopwatch& watch) {
    const Routes routes(checked.scenario);
    const std::vector<Grouping> groupings = groupings_of(checked.scenario, routes, whatif.by);
    RunRecord run(std::move(checked), options, watch);
    const Scenario& scenario = run.study().scenario();
    const Envelopes envelopes(scenario.network, plan.cases);
    const VariedNetwork varied{scenario.network, run.network(), plan.cases, envelopes};

    Collector collector(scenario, plan, whatif, run.engine_options().rules);
    run.begin_receivers();
    run_varied_receivers(varied, run.engine(), run.engine_options(), collector);
    run.collect(collector.baseline());
    WhatIfResult result{.limit_percent = whatif.limit_percent, .seed = whatif.seed};
    collector.finish(result, run.result(), routes, groupings);

    for (int i = 0; i < static_cast<int>(scenario.maps.size()); ++i) {
        run.begin_map(scenario.maps[i]);
        const std::vector<MapSummary> maps =
            run_varied_map(run.study(), varied, i, run.engine(), run.engine_options(), sinks);
        run.result().maps.push_back(maps.front());
        for (std::size_t c = 1; c < maps.size(); ++c) {
            result.variants[c - 1].maps.push_back({maps[c], maps.front().failing_area_km2 - maps[c].failing_area_km2});
        }
    }
    run.finish_stage("maps");
    result.baseline = std::move(run.result());
    return result;
}

} // namespace

WhatIfResult run_whatif(const std::filesystem::path& scenario, const std::optional<std::filesystem::path>& output,
                        const StudyOptions& options, const WhatIfOptions& whatif) {
    WhatIfResult result;
    with_threads(options.threads, [&] {
        const Stopwatch watch;
        CheckedScenario checked = check_study(scenario, output, options);
        const WhatIfPlan plan = plan_whatif(checked.scenario, whatif);
        if (!output) {
            MapSink nowhere;
            result = run_planned(std::move(checked), plan, options, whatif, std::vector(plan.cases.count(), &nowhere),
                                 watch);
            return;
        }
        check_room_for_maps(checked.scenario, free_bytes_beside(*output) / plan.cases.count());
        ResultFile file(*output);
        std::vector<MapSink*> sinks{&file.maps()};
        for (const PlannedVariant& planned : plan.variants) {
            sinks.push_back(&file.add_variant(planned.variant.name));
        }
        result = run_planned(std::move(checked), plan, options, whatif, sinks, watch);
        options.observer.begin("Writing the result", 0);
        file.write_variants(result);
        file.finish(result.baseline);
    });
    return result;
}

} // namespace rikaku
