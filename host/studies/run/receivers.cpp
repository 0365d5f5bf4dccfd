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
#include "rikaku/kernels/base/room.hpp"
#include "rikaku/results/checkpoint/format_1.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>
#include <tbb/parallel_invoke.h>
#include <tbb/parallel_sort.h>

#include <tuple>

namespace rikaku {
namespace {

/// All of the receivers' results that needs no sums.
void describe_receivers(const Scenario& scenario, const Network& network, std::vector<ReceiverResult>& receivers) {
    const NetworkSpec& spec = scenario.network;
    make_room(receivers, spec.receiver_count());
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
    tbb::parallel_for(std::size_t{0}, receivers.size(), [&](std::size_t i) {
        const int row = network.rows_by_place()[i];
        receivers[row].flags = row < std::ssize(spec.links) ? wanted_path_flags(network, row) : 0;
    });
}

void collect_sums(const Scenario& scenario, const Network& network, const RowSums& output, RunResult& result) {
    std::vector<CriterionResult>& criteria = result.basis.criteria;
    for (CriterionResult& criterion : criteria) {
        criterion.margins.resize(network.row_count());
    }
    for (int row = 0; row < network.row_count(); ++row) {
        const InterferenceSum& sum = output.of(row).front();
        result.stats.pairs_in_scope += sum.in_scope();
        result.stats.pairs_evaluated += sum.evaluated;
        result.stats.terrain_samples += sum.samples;
        result.stats.paths_over_gaps += sum.gap_paths;
    }
    tbb::parallel_for(0, network.row_count(), [&](int row) {
        for (std::size_t k = 0; k < criteria.size(); ++k) {
            const Assessment own = assess(scenario, network, row, output.of(row).subspan(k, 1));
            criteria[k].margins[row] = {own.margin_db(), own.floor_db()};
        }
        const Assessment found = assess(scenario, network, row, output.of(row));
        const Receiver& rx = network.receiver(row);
        const TimeCriterion deciding = network.physics().criterion(found.sum().criterion);
        const double eased_db = network.has(Role::receiver, row) ? deciding.eased_db(rx.nominal_drop_db) : unread;
        ReceiverResult& out = result.receivers[row];
        out.criterion = found.sum().criterion;
        out.wanted_dbm = network.wanted(row).level_dbm - deciding.lowered_db(out.atpc_range_db);
        out.diffraction_db = network.wanted(row).diffraction_db;
        out.limit_dbm = rx.limits.aggregate_dbm + eased_db;
        out.interference_dbm = found.interference_dbm();
        out.margin_db = found.margin_db();
        out.margin_floor_db = found.floor_db();
        out.single_margin_db = found.single_margin_db();
        out.strongest_dbm = found.sum().strongest_dbm + eased_db;
        out.strongest_interferer = found.sum().strongest_row;
        out.flags |= found.sum().flags;
    });
}

void collect_wanted_paths(const LoadedScenario& study, const Network& network, const RowSums& output,
                          RunResult& result) {
    const Scenario& scenario = study.scenario();
    const bool has_modulations = std::ranges::any_of(scenario.system_names, [&](const std::string& name) {
        return !scenario.catalog.systems.at(name).modulations.empty();
    });
    result.has_rain_rate = scenario.rain_rate.has_value();
    result.has_multipath = scenario.log_k.has_value();
    std::vector<std::vector<ModulationResult>> modulations(has_modulations ? result.link_count : 0);
    tbb::parallel_for(std::size_t{0}, result.receivers.size(), [&](std::size_t i) {
        const int row = network.rows_by_place()[i];
        ReceiverResult& out = result.receivers[row];
        out.fade_margin_db = network.receiver(row).fade_db;
        const Availability availability(study, network, row);
        const FadeInterference interference =
            interference_in_a_fade(scenario.network, network.receiver(row), output.of(row));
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
                             session.network().row_count());
}

RowSums run_receivers(Session& session, bool for_all) {
    begin_receivers(session);
    return run_sums(session, session.network().arrangement(), session.network().rows_by_place(), {"receivers", 1},
                    session.engine_options().rules, for_all);
}

RowSums run_sums(Session& session, const Arrangement& stations, std::span<const int> rows, RecordKind kind,
                 const SkipRules& rules, bool for_all) {
    const int criteria = stations.source().physics.criterion_count();
    RowSums found{criteria, std::vector<InterferenceSum>(std::size_t(session.network().row_count()) * criteria)};
    const auto record = [=](const RowResults& block) {
        Record made;
        made.put("sums", block.first<InterferenceSum>(criteria)).put("pairs", block.all<PairRecord>());
        return made;
    };
    const auto take = [&](std::span<const int> own, const Record& block) {
        found.put(own, block.get<InterferenceSum>("sums", own.size() * criteria));
        std::ranges::copy(block.get<PairRecord>("pairs"), std::back_inserter(found.pairs));
    };
    run_by_block(session.work(), stations, rows, session.engine_options().batch_bytes,
                 {.kind = kind,
                  .accumulator = PlainSum{rules, criteria},
                  .record = record,
                  .take = take,
                  .from_format_1 = [](std::span<const int> /*rows*/,
                                      std::string_view bytes) { return format_1::receivers(bytes); },
                  .for_all = for_all});
    return found;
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
    session.search_aside([&] {
        return find_left_out(session, {0, static_cast<int>(scenario.link_labels.size())},
                             {0, scenario.network.receiver_count()});
    });
}

void collect_receivers(Session& session, RowSums output) {
    session.finish_stage("pairs");
    if (!session.leads()) {
        return;
    }
    start_collecting(session);
    session.finish_work_aside();
    RunResult& result = session.result();
    tbb::parallel_invoke(
        [&] {
            collect_sums(session.scenario(), session.network(), output, result);
            collect_wanted_paths(session.loaded(), session.network(), output, result);
            result.worst_paths = worst_paths(session.network(), result.receivers);
        },
        [&] { collect_pairs(session.network(), std::move(output.pairs), result); });
    fill_overview(result, session.loaded().area().centre_lon_deg());
    session.finish_stage("collect");
}

} // namespace rikaku
