#include "rikaku/host/studies/run/receivers.hpp"

#include "rikaku/host/runtime/assess.hpp"
#include "rikaku/host/runtime/blocks.hpp"
#include "rikaku/host/runtime/left_out.hpp"
#include "rikaku/host/runtime/sight.hpp"
#include "rikaku/host/studies/maps/ground.hpp"
#include "rikaku/host/studies/run/availability.hpp"
#include "rikaku/host/studies/run/overview.hpp"
#include "rikaku/host/studies/run/profiles.hpp"
#include "rikaku/host/studies/run/records.hpp"
#include "rikaku/results/checkpoint/format_1.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>
#include <tbb/parallel_sort.h>

#include <tbb/parallel_invoke.h>
#include <tuple>

namespace rikaku {
namespace {

/// All of the receivers' results that needs no sums.
void describe_receivers(const Scenario& scenario, const Network& network, std::vector<ReceiverResult>& receivers) {
    const NetworkSpec& spec = scenario.network;
    receivers.reserve(spec.receiver_count());
    for (std::size_t row = 0; row < spec.links.size(); ++row) {
        const LinkLabel& label = scenario.link_labels[row];
        receivers.push_back(
            {label.id, label.hop, spec.links[row].rx, spec.links[row].tx, spec.links[row].emission.frequency_mhz});
        receivers.back().group = label.group;
        receivers.back().xpic_db = spec.links[row].xpic_db;
        receivers.back().atpc_range_db = spec.links[row].atpc_range_db;
    }
    for (std::size_t i = 0; i < spec.protected_stations.size(); ++i) {
        const ProtectedSpec& station = spec.protected_stations[i];
        receivers.push_back({scenario.protected_labels[i].id, {}, station.station, {}, station.emission.frequency_mhz});
    }
    // In the network's order, neighbours read the same terrain.
    const Span<const Receiver> by_place = network.view().receivers;
    tbb::parallel_for(std::size_t{0}, receivers.size(), [&](std::size_t i) {
        const int row = by_place[i].station.row;
        receivers[row].flags = row < std::ssize(spec.links) ? wanted_path_flags(network, row) : 0;
    });
}

void collect_sums(const Network& network, const EngineOutput& output, RunResult& result) {
    const std::vector<InterferenceSum>& sums = output.sums;
    std::vector<CriterionResult>& criteria = result.basis.criteria;
    for (CriterionResult& criterion : criteria) {
        criterion.margins.resize(sums.size());
    }
    const Span<const Receiver> receivers = network.view().receivers;
    for (std::size_t i = 0; i < sums.size(); ++i) {
        const InterferenceSum& sum = sums[i];
        check_finite(sum, result.receivers[receivers[i].station.row].id);
        result.stats.pairs_in_scope += sum.in_scope();
        result.stats.pairs_evaluated += sum.evaluated;
        result.stats.terrain_samples += sum.samples;
        result.stats.paths_over_gaps += sum.gap_paths;
    }
    tbb::parallel_for(std::size_t{0}, sums.size(), [&](std::size_t i) {
        const InterferenceSum& sum = sums[i];
        const Limits& limits = receivers[i].limits;
        const WantedSignal& wanted = network.wanted(receivers[i].station.row);
        ReceiverResult& out = result.receivers[receivers[i].station.row];
        if (out.rx.is_absent) {
            out.wanted_dbm = out.limit_dbm = out.interference_dbm = out.strongest_dbm = RainResult::unknown;
            out.margin_db = out.margin_floor_db = out.single_margin_db = RainResult::unknown;
            return;
        }
        const Margins margins = margins_of(sum, limits.aggregate_dbm, Aim::sum);
        for (std::size_t k = 0; k < criteria.size(); ++k) {
            const Margins own = margins_of(output.sums_of(i)[k], limits.aggregate_dbm, Aim::sum);
            criteria[k].margins[receivers[i].station.row] = {own.margin_db, own.floor_db};
        }
        const TimeCriterion deciding = network.physics().criterion(sum.criterion);
        const double eased_db = deciding.eased_db(receivers[i].nominal_drop_db);
        out.criterion = sum.criterion;
        out.wanted_dbm = wanted.level_dbm - deciding.lowered_db(out.atpc_range_db);
        out.diffraction_db = wanted.diffraction_db;
        out.limit_dbm = limits.aggregate_dbm + eased_db;
        out.interference_dbm = to_db(sum.same_route_mw + sum.other_routes_mw);
        out.margin_db = margins.margin_db;
        out.margin_floor_db = margins.floor_db;
        out.single_margin_db = limits.single_dbm - sum.worst_single_db;
        out.strongest_dbm = sum.strongest_dbm + eased_db;
        out.strongest_interferer = sum.strongest_row;
        out.flags |= sum.flags;
    });
}

void collect_wanted_paths(const LoadedScenario& study, const Network& network, const EngineOutput& output,
                          RunResult& result) {
    const Scenario& scenario = study.scenario();
    const Span<const Receiver> receivers = network.view().receivers;
    const bool has_modulations = std::ranges::any_of(scenario.system_names, [&](const std::string& name) {
        return !scenario.catalog.systems.at(name).modulations.empty();
    });
    result.has_rain_rate = scenario.rain_rate.has_value();
    result.has_multipath = scenario.log_k.has_value();
    std::vector<std::vector<ModulationResult>> modulations(has_modulations ? result.link_count : 0);
    tbb::parallel_for(std::size_t{0}, output.sums.size(), [&](std::size_t i) {
        const int row = receivers[i].station.row;
        ReceiverResult& out = result.receivers[row];
        out.fade_margin_db = receivers[i].fade_db;
        const Availability availability(study, network, row);
        const FadeInterference interference = interference_in_a_fade(scenario.network, receivers[i], output.sums_of(i));
        out.rain = availability.rain(interference);
        out.multipath = availability.multipath(interference);
        if (row < std::ssize(modulations)) {
            modulations[row] = availability.modulations(interference);
        }
    });
    for (std::vector<ModulationResult>& of_row : modulations) {
        std::ranges::move(of_row, std::back_inserter(result.modulations));
    }
}

void add_separation(const Network& network, PairResult& pair) {
    const Transmitter& tx = network.transmitter(pair.interferer);
    const Receiver& rx = network.receiver(pair.victim);
    const Carrier& carrier = network.physics().carriers[tx.carrier];
    const PairRule rule = network.channels().table().rule_between(rx.station.channel, tx.station.channel);
    const Weights weights = eased_weights_of(terms_of<float>(tx, rx, network.physics().criterion(pair.criterion)),
                                             pair.same_route ? PairKind::same_route : PairKind::ordinary, rule);
    const double margin_db = rx.limits.single_dbm - pair.budget.interference_dbm - weights.single_db;
    pair.margin_db = float(margin_db);
    // No distance parts two rows of one route, unless a rule names one.
    pair.separation_km =
        pair.same_route && rule.keep_away_km == 0
            ? std::numeric_limits<float>::quiet_NaN()
            : float(required_separation_km(carrier, tx.station, rx.station, rule, pair.budget.distance_km, margin_db));
}

void collect_pairs(const Network& network, std::vector<PairRecord> records, RunResult& result) {
    const auto key = [](const PairRecord& pair) {
        return std::tuple(pair.victim, -pair.budget.interference_dbm, pair.interferer);
    };
    tbb::parallel_sort(records, [&](const PairRecord& a, const PairRecord& b) { return key(a) < key(b); });
    for (const PairRecord& record : records) {
        (record.kind == PairKind::co_sited ? result.co_sited : result.pairs)
            .push_back({record.victim, record.interferer, record.budget, 0, 0, record.kind == PairKind::same_route,
                        record.criterion});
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
    return run_sums(session, session.network().view(), {"receivers", 1}, session.engine_options().rules, for_all);
}

EngineOutput run_sums(Session& session, const NetworkView& view, RecordKind kind, const SkipRules& rules,
                      bool for_all) {
    const int criteria = view.physics.criterion_count();
    std::vector<InterferenceSum> sums;
    std::vector<PairRecord> pairs;
    const auto record = [](Range /*anchors*/, const PipelineResults& results, Range block) {
        Record made;
        made.put("sums", results.of<InterferenceSum>(block)).put("pairs", results.of<PairRecord>(block));
        return made;
    };
    const auto take = [&](Range anchors, const Record& block) {
        std::ranges::copy(block.get<InterferenceSum>("sums", std::size_t(anchors.size()) * criteria),
                          std::back_inserter(sums));
        std::ranges::copy(block.get<PairRecord>("pairs"), std::back_inserter(pairs));
    };
    run_by_block(session.work(), view, session.engine_options().batch_bytes,
                 {.kind = kind,
                  .accumulator = PlainSum{rules, criteria},
                  .record = record,
                  .take = take,
                  .from_format_1 = [](Range /*anchors*/, std::string_view bytes) { return format_1::receivers(bytes); },
                  .for_all = for_all});
    return EngineOutput::of(std::move(sums), std::move(pairs), criteria, rules.aim);
}

void start_collecting(Session& session) {
    const Scenario& scenario = session.scenario();
    RunResult& result = session.result();
    if (!session.leads() || !result.scenario_toml.empty()) {
        return;
    }
    result.scenario_toml = scenario.resolved_toml;
    result.link_count = scenario.network.links.size();
    session.work_aside([&] {
        result.own_columns = scenario.own_columns;
        describe_receivers(scenario, session.network(), result.receivers);
        const double centre_lon_deg = session.loaded().area().centre_lon_deg();
        result.overview.frame = overview_frame(result.receivers, centre_lon_deg);
        result.overview.relief = MapGround(session.loaded()).relief_in(overview_picture(result, centre_lon_deg));
        if (session.file() != nullptr) {
            session.file()->write_ahead(result);
        }
    });
    warn_of_scope(session, {0, static_cast<int>(result.link_count)}, {0, scenario.network.receiver_count()});
}

void collect_receivers(Session& session, EngineOutput output) {
    session.finish_stage("pairs");
    if (!session.leads()) {
        return;
    }
    start_collecting(session);
    session.finish_work_aside();
    RunResult& result = session.result();
    tbb::parallel_invoke(
        [&] {
            collect_sums(session.network(), output, result);
            collect_wanted_paths(session.loaded(), session.network(), output, result);
            result.worst_paths = worst_paths(session.network(), result.receivers);
        },
        [&] { collect_pairs(session.network(), std::move(output.pairs), result); });
    fill_overview(result, session.loaded().area().centre_lon_deg());
    session.finish_stage("collect");
}

} // namespace rikaku
