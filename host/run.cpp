#include "rikaku/host/run.hpp"

#include "rikaku/host/input_hashes.hpp"
#include "rikaku/host/maps/ground.hpp"
#include "rikaku/host/maps/layers.hpp"
#include "rikaku/host/maps/map_run.hpp"
#include "rikaku/host/margins.hpp"
#include "rikaku/host/overview.hpp"
#include "rikaku/host/rain.hpp"
#include "rikaku/host/study.hpp"
#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/kernels/base/stopwatch.hpp"
#include "rikaku/results/result_writer.hpp"

#include <fmt/format.h>
#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/parallel_sort.h>
#include <tbb/task_arena.h>

#include <tuple>

namespace rikaku {
namespace {

namespace fs = std::filesystem;

std::vector<ReceiverResult> blank_receivers(const Scenario& scenario) {
    std::vector<ReceiverResult> receivers;
    const NetworkSpec& spec = scenario.network;
    receivers.reserve(spec.links.size() + spec.protected_stations.size());
    for (std::size_t row = 0; row < spec.links.size(); ++row) {
        const LinkLabel& label = scenario.link_labels[row];
        receivers.push_back(
            {label.id, label.hop, spec.links[row].rx, spec.links[row].tx, spec.links[row].emission.frequency_mhz});
    }
    for (std::size_t i = 0; i < spec.protected_stations.size(); ++i) {
        const ProtectedSpec& station = spec.protected_stations[i];
        receivers.push_back({scenario.protected_labels[i].id, {}, station.station, {}, station.emission.frequency_mhz});
    }
    return receivers;
}

void collect_receivers(const Study& study, const Network& network, const std::vector<Tally>& tallies,
                       RunResult& result) {
    const Span<const Receiver> receivers = network.view().receivers;
    for (std::size_t i = 0; i < tallies.size(); ++i) {
        const Tally& tally = tallies[i];
        const Limits& limits = receivers[i].limits;
        const WantedSignal& wanted = network.wanted(receivers[i].station.row);
        ReceiverResult& out = result.receivers[receivers[i].station.row];
        check_finite(tally, out.id);
        const Margins margins = margins_of(tally, limits.aggregate_dbm, Aim::sum);
        out.wanted_dbm = wanted.level_dbm;
        out.limit_dbm = limits.aggregate_dbm;
        out.interference_dbm = to_db(tally.same_route_mw + tally.other_routes_mw);
        out.margin_db = margins.margin_db;
        out.margin_floor_db = margins.floor_db;
        out.single_margin_db = limits.single_dbm - tally.worst_single_db;
        out.strongest_dbm = tally.strongest_dbm;
        out.strongest_interferer = tally.strongest_row;
        out.flags = wanted.flags | tally.flags;
        result.stats.pairs_in_scope += tally.in_scope();
        result.stats.pairs_evaluated += tally.evaluated;
        result.stats.terrain_samples += tally.samples;
        result.stats.paths_over_gaps += tally.gap_paths;
    }
    result.has_rain_rate = study.scenario().rain_rate.has_value();
    tbb::parallel_for(std::size_t{0}, tallies.size(), [&](std::size_t i) {
        const int row = receivers[i].station.row;
        result.receivers[row].fade_margin_db = receivers[i].fade_db;
        result.receivers[row].rain = rain_at(study, network, row, tallies[i]);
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

RunResult run_checked(CheckedScenario checked, const Backend& backend, const StudyOptions& options, MapSink& maps,
                      Stopwatch& watch) {
    const Observer& observer = options.observer;
    RunResult result{checked.scenario.name, version(), backend.name, backend.engine->hardware(),
                     tbb::this_task_arena::max_concurrency()};
    const auto finish_stage = [&](const char* stage) {
        result.stats.stage_seconds.emplace_back(stage, watch.lap_seconds());
    };
    finish_stage("read");

    observer.begin("Reading terrain", 0);
    const Study study(std::move(checked));
    std::ranges::for_each(study.terrain().warnings, observer.warn);
    result.inputs = hash_inputs(study);
    finish_stage("terrain");

    const Scenario& scenario = study.scenario();
    const Network network(scenario.network, study.environment());
    finish_stage("prepare");

    const EngineOptions engine_options = engine_options_of(scenario, options);
    result.rules = engine_options.rules;
    observer.begin(fmt::format("Receivers on {} ({})", result.backend, result.hardware), network.view().receivers.size);
    EngineOutput output = backend.engine->run(network.view(), engine_options);
    finish_stage("pairs");

    result.scenario_toml = scenario.resolved_toml;
    result.link_count = scenario.network.links.size();
    result.receivers = blank_receivers(scenario);
    collect_receivers(study, network, output.tallies, result);
    collect_pairs(network, std::move(output.pairs), result);
    result.overview = make_overview(result, study.area().centre_lon_deg());
    result.overview.relief = MapGround(study).relief_under(result.overview.frame);
    finish_stage("collect");

    for (const MapRequest& map : scenario.maps) {
        observer.begin("Map " + map.name, map.spec.frame.cell_count());
        result.maps.push_back(run_map(study, network, map, *backend.engine, engine_options, maps));
    }
    finish_stage("maps");
    return result;
}

} // namespace

std::string version() { return RIKAKU_VERSION; }

void with_threads(int threads, const std::function<void()>& work) {
    if (threads <= 0) {
        work();
        return;
    }
    const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
    tbb::task_arena(threads).execute(work);
}

RunResult run_scenario(const fs::path& scenario, const std::optional<fs::path>& output, const StudyOptions& options) {
    RunResult result;
    with_threads(options.threads, [&] {
        Stopwatch watch;
        CheckedScenario checked = check_study(scenario, output, options);
        const Backend backend = open_backend(options.backend);
        if (!output) {
            MapSink nowhere;
            result = run_checked(std::move(checked), backend, options, nowhere, watch);
            return;
        }
        // A file system that cannot tell its room gives the greatest number.
        std::error_code ignored;
        check_room_for_maps(checked.scenario, fs::space(fs::absolute(*output).parent_path(), ignored).available);
        ResultFile file(*output);
        result = run_checked(std::move(checked), backend, options, file, watch);
        options.observer.begin("Writing the result", 0);
        file.finish(result);
    });
    return result;
}

} // namespace rikaku
