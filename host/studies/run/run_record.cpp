#include "rikaku/host/studies/run/run_record.hpp"

#include "rikaku/host/runtime/blocks.hpp"
#include "rikaku/host/runtime/margins.hpp"
#include "rikaku/host/studies/maps/ground.hpp"
#include "rikaku/host/studies/maps/map_run.hpp"
#include "rikaku/host/studies/run/overview.hpp"
#include "rikaku/host/studies/run/profiles.hpp"
#include "rikaku/host/studies/run/rain.hpp"

#include <fmt/format.h>
#include <tbb/parallel_for.h>
#include <tbb/parallel_sort.h>
#include <tbb/task_arena.h>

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
    }
    for (std::size_t i = 0; i < spec.protected_stations.size(); ++i) {
        const ProtectedSpec& station = spec.protected_stations[i];
        receivers.push_back({scenario.protected_labels[i].id, {}, station.station, {}, station.emission.frequency_mhz});
    }
    return receivers;
}

void collect_receivers(const LoadedScenario& study, const Network& network, const std::vector<InterferenceSum>& sums,
                       RunResult& result) {
    const Span<const Receiver> receivers = network.view().receivers;
    for (std::size_t i = 0; i < sums.size(); ++i) {
        const InterferenceSum& sum = sums[i];
        const Limits& limits = receivers[i].limits;
        const WantedSignal& wanted = network.wanted(receivers[i].station.row);
        ReceiverResult& out = result.receivers[receivers[i].station.row];
        check_finite(sum, out.id);
        const Margins margins = margins_of(sum, limits.aggregate_dbm, Aim::sum);
        out.wanted_dbm = wanted.level_dbm;
        out.limit_dbm = limits.aggregate_dbm;
        out.interference_dbm = to_db(sum.same_route_mw + sum.other_routes_mw);
        out.margin_db = margins.margin_db;
        out.margin_floor_db = margins.floor_db;
        out.single_margin_db = limits.single_dbm - sum.worst_single_db;
        out.strongest_dbm = sum.strongest_dbm;
        out.strongest_interferer = sum.strongest_row;
        out.flags = wanted.flags | sum.flags;
        result.stats.pairs_in_scope += sum.in_scope();
        result.stats.pairs_evaluated += sum.evaluated;
        result.stats.terrain_samples += sum.samples;
        result.stats.paths_over_gaps += sum.gap_paths;
    }
    result.has_rain_rate = study.scenario().rain_rate.has_value();
    tbb::parallel_for(std::size_t{0}, sums.size(), [&](std::size_t i) {
        const int row = receivers[i].station.row;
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

RunRecord::RunRecord(CheckedScenario checked, Job& job, Stopwatch watch)
    : job_(&job), watch_(watch), result_{checked.scenario.name, version()}, study_(load(std::move(checked))),
      network_(study_.scenario().network, study_.environment()),
      engine_options_(engine_options_of(study_.scenario(), job.options())) {
    result_.backend = work().backend().name;
    result_.hardware = engine().hardware();
    result_.threads = tbb::this_task_arena::max_concurrency();
    result_.rules = engine_options_.rules;
    finish_stage("prepare");
}

LoadedScenario RunRecord::load(CheckedScenario checked) {
    finish_stage("read");
    LoadedScenario study = job_->load(std::move(checked), result_.inputs);
    finish_stage("terrain");
    return study;
}

void RunRecord::finish_stage(const char* stage) {
    result_.stats.stage_seconds.emplace_back(stage, watch_.lap_seconds());
}

void RunRecord::begin_receivers() const {
    observer().begin(fmt::format("Receivers on {} ({})", result_.backend, result_.hardware),
                     network_.view().receivers.size);
}

EngineOutput RunRecord::run_receivers(bool for_all) const {
    begin_receivers();
    return run_engine(work(), network_.view(), engine_options_, for_all);
}

void RunRecord::begin_map(const MapRequest& map) const {
    observer().begin("Map " + map.name, map.spec.frame.cell_count());
}

void RunRecord::add_maps(MapSink& sink) {
    for (const MapRequest& map : study_.scenario().maps) {
        begin_map(map);
        result_.maps.push_back(run_map(study_, network_, map, work(), engine_options_, sink));
    }
    finish_stage("maps");
}

void RunRecord::set_links(std::vector<LinkSpec> links) {
    study_.set_links(std::move(links));
    network_ = Network(study_.scenario().network, study_.environment());
}

void RunRecord::collect(EngineOutput output) {
    finish_stage("pairs");
    if (!job_->leads()) {
        return;
    }
    const Scenario& scenario = study_.scenario();
    result_.scenario_toml = scenario.resolved_toml;
    result_.link_count = scenario.network.links.size();
    result_.receivers = blank_receivers(scenario);
    collect_receivers(study_, network_, output.sums, result_);
    collect_pairs(network_, std::move(output.pairs), result_);
    result_.worst_paths = worst_paths(network_, result_.receivers);
    result_.overview = make_overview(result_, study_.area().centre_lon_deg());
    result_.overview.relief = MapGround(study_).relief_under(result_.overview.frame);
    finish_stage("collect");
}

} // namespace rikaku
