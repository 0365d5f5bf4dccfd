#include "rikaku/host/studies/run/receivers.hpp"

#include "rikaku/host/runtime/blocks.hpp"
#include "rikaku/host/runtime/margins.hpp"
#include "rikaku/host/runtime/scope_check.hpp"
#include "rikaku/host/runtime/sight.hpp"
#include "rikaku/host/studies/maps/ground.hpp"
#include "rikaku/host/studies/run/overview.hpp"
#include "rikaku/host/studies/run/profiles.hpp"
#include "rikaku/host/studies/run/rain.hpp"
#include "rikaku/host/studies/run/records.hpp"
#include "rikaku/results/checkpoint/format_1.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>
#include <tbb/parallel_sort.h>

#include <tuple>

namespace rikaku {
namespace {

std::vector<ReceiverResult> blank_receivers(const Scenario& scenario) {
    std::vector<ReceiverResult> receivers;
    const NetworkSpec& spec = scenario.network;
    receivers.reserve(spec.links.size() + spec.protected_stations.size());
    for (std::size_t row = 0; row < spec.links.size(); ++row) {
        const LinkLabel& label = scenario.link_labels[row];
        receivers.push_back(
            {label.id, label.hop, spec.links[row].rx, spec.links[row].tx, spec.links[row].emission.frequency_mhz});
        receivers.back().group = label.group;
        receivers.back().xpic_db = spec.links[row].xpic_db;
    }
    for (std::size_t i = 0; i < spec.protected_stations.size(); ++i) {
        const ProtectedSpec& station = spec.protected_stations[i];
        receivers.push_back({scenario.protected_labels[i].id, {}, station.station, {}, station.emission.frequency_mhz});
    }
    return receivers;
}

void collect_sums(const LoadedScenario& study, const Network& network, const std::vector<InterferenceSum>& sums,
                  RunResult& result) {
    const Span<const Receiver> receivers = network.view().receivers;
    for (std::size_t i = 0; i < sums.size(); ++i) {
        const InterferenceSum& sum = sums[i];
        const Limits& limits = receivers[i].limits;
        const WantedSignal& wanted = network.wanted(receivers[i].station.row);
        ReceiverResult& out = result.receivers[receivers[i].station.row];
        check_finite(sum, out.id);
        if (out.rx.is_absent) {
            out.wanted_dbm = out.limit_dbm = out.interference_dbm = out.strongest_dbm = RainResult::unknown;
            out.margin_db = out.margin_floor_db = out.single_margin_db = RainResult::unknown;
            continue;
        }
        const Margins margins = margins_of(sum, limits.aggregate_dbm, Aim::sum);
        out.wanted_dbm = wanted.level_dbm;
        out.limit_dbm = limits.aggregate_dbm;
        out.interference_dbm = to_db(sum.same_route_mw + sum.other_routes_mw);
        out.margin_db = margins.margin_db;
        out.margin_floor_db = margins.floor_db;
        out.single_margin_db = limits.single_dbm - sum.worst_single_db;
        out.strongest_dbm = sum.strongest_dbm;
        out.strongest_interferer = sum.strongest_row;
        out.flags = sum.flags;
        result.stats.pairs_in_scope += sum.in_scope();
        result.stats.pairs_evaluated += sum.evaluated;
        result.stats.terrain_samples += sum.samples;
        result.stats.paths_over_gaps += sum.gap_paths;
    }
    result.has_rain_rate = study.scenario().rain_rate.has_value();
    tbb::parallel_for(std::size_t{0}, sums.size(), [&](std::size_t i) {
        const int row = receivers[i].station.row;
        result.receivers[row].flags |= std::cmp_less(row, result.link_count) ? wanted_path_flags(network, row) : 0;
        result.receivers[row].fade_margin_db = receivers[i].fade_db;
        result.receivers[row].rain = rain_at(study, network, row, sums[i]);
    });
}

void add_separation(const Network& network, PairResult& pair) {
    const Transmitter& tx = network.transmitter(pair.interferer);
    const Receiver& rx = network.receiver(pair.victim);
    const Carrier& carrier = network.physics().carriers[tx.carrier];
    const PairRule rule = network.channels().table().rule_between(rx.station.channel, tx.station.channel);
    const Weights weights = weights_of(rx, pair.same_route ? PairKind::same_route : PairKind::ordinary, rule);
    const double margin_db = rx.limits.single_dbm - pair.budget.interference_dbm - weights.single_db;
    pair.margin_db = float(margin_db);
    pair.separation_km =
        float(required_separation_km(carrier, tx.station, rx.station, rule, pair.budget.distance_km, margin_db));
}

void collect_pairs(const Network& network, std::vector<PairRecord> records, RunResult& result) {
    const auto key = [](const PairRecord& pair) {
        return std::tuple(pair.victim, -pair.budget.interference_dbm, pair.interferer);
    };
    tbb::parallel_sort(records, [&](const PairRecord& a, const PairRecord& b) { return key(a) < key(b); });
    for (const PairRecord& record : records) {
        (record.kind == PairKind::co_sited ? result.co_sited : result.pairs)
            .push_back({record.victim, record.interferer, record.budget, 0, 0, record.kind == PairKind::same_route});
    }
    tbb::parallel_for(std::size_t{0}, result.pairs.size(),
                      [&](std::size_t i) { add_separation(network, result.pairs[i]); });
}

} // namespace

void begin_receivers(Session& session) {
    session.observer().begin(fmt::format("Receivers on {} ({})", session.result().backend, session.result().hardware),
                             session.network().view().receivers.size);
}

EngineOutput run_receivers(Session& session, bool for_all) {
    begin_receivers(session);
    EngineOutput all;
    const auto record = [](Range /*anchors*/, const PipelineResults& results, Range block) {
        Record made;
        made.put("sums", results.of<InterferenceSum>(block)).put("pairs", results.of<PairRecord>(block));
        return made;
    };
    const auto take = [&](Range anchors, const Record& block) {
        std::ranges::copy(block.get<InterferenceSum>("sums", anchors.size()), std::back_inserter(all.sums));
        std::ranges::copy(block.get<PairRecord>("pairs"), std::back_inserter(all.pairs));
    };
    const EngineOptions& options = session.engine_options();
    run_by_block(session.work(), session.network().view(), options.batch_bytes,
                 {.kind = {"receivers", 1},
                  .accumulator = PlainSum{options.rules},
                  .record = record,
                  .take = take,
                  .from_format_1 = [](Range /*anchors*/, std::string_view bytes) { return format_1::receivers(bytes); },
                  .for_all = for_all});
    return all;
}

void collect_receivers(Session& session, EngineOutput output) {
    session.finish_stage("pairs");
    if (!session.leads()) {
        return;
    }
    const Scenario& scenario = session.scenario();
    RunResult& result = session.result();
    result.scenario_toml = scenario.resolved_toml;
    result.link_count = scenario.network.links.size();
    warn_of_scope(session, {0, static_cast<int>(result.link_count)}, {0, scenario.network.receiver_count()});
    result.receivers = blank_receivers(scenario);
    collect_sums(session.loaded(), session.network(), output.sums, result);
    collect_pairs(session.network(), std::move(output.pairs), result);
    result.worst_paths = worst_paths(session.network(), result.receivers);
    result.overview = make_overview(result, session.loaded().area().centre_lon_deg());
    result.overview.relief = MapGround(session.loaded()).relief_under(result.overview.frame);
    session.finish_stage("collect");
}

} // namespace rikaku
