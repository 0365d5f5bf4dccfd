#include "rikaku/host/studies/selftest/studies.hpp"

#include "rikaku/host/demo/demo.hpp"
#include "rikaku/host/studies/check/check.hpp"
#include "rikaku/host/studies/explain/explain.hpp"
#include "rikaku/host/studies/replan/coupling_stage.hpp"
#include "rikaku/host/studies/replan/hops.hpp"
#include "rikaku/host/studies/run/run.hpp"
#include "rikaku/host/studies/selftest/reference_margins.hpp"
#include "rikaku/host/studies/selftest/sampling.hpp"
#include "rikaku/host/studies/whatif/whatif.hpp"
#include "rikaku/kernels/pairs/reference.hpp"
#include "rikaku/kernels/radio/relax.hpp"
#include "rikaku/results/pending_file.hpp"
#include "rikaku/results/stored_result.hpp"
#include "rikaku/scenarios/routes.hpp"

#include <fmt/format.h>

#include <fstream>
#include <numeric>

namespace rikaku {
namespace {

constexpr int trial_links = 300;
constexpr int new_links = 20;

/// The demo's two maps, made coarse.
std::vector<std::string> small_maps() { return {"map.0.cell_arcsec=120", "map.1.cell_arcsec=300"}; }

/// The demo, with a reception map and a map of shared profiles added, and with its link table also split into old.csv
/// and new.csv.
std::filesystem::path write_trial(const std::filesystem::path& folder) {
    std::filesystem::path scenario = write_demo(folder, {.links = trial_links});
    const Bounds island = bounds_of(check_scenario(scenario).scenario.maps.at(1).spec.frame);
    std::ofstream(scenario, std::ios::app) << fmt::format(R"(
[[map]]
name = "new-receiver"
kind = "reception"
bounds = [{}, {}, {}, {}]
cell_arcsec = 300
land_only = true
probe = {{ system = "mic-11ghz-36.5-64qam", frequency_mhz = 10915, wanted_dbm = -50, height_m = 30, antenna = "omni", gain_dbi = 20 }}

[[map]]
name = "shared"
station = "earth-station"
radius_km = 40
cell_arcsec = 120
shared_profiles = true
probe = {{ system = "mic-11ghz-36.5-64qam", frequency_mhz = 10915, power_dbm = 50, height_m = 10, antenna = "omni", gain_dbi = 40 }}
)",
                                                          island.south, island.west, island.north, island.east);
    std::ifstream table(folder / "links.csv");
    std::string header;
    std::getline(table, header);
    std::array<std::string, 2> parts{header + "\n", header + "\n"};
    int row = 0;
    for (std::string line; std::getline(table, line); ++row) {
        parts.at(row < trial_links - new_links ? 0 : 1) += line + "\n";
    }
    write_whole_file(folder / "old.csv", parts[0]);
    write_whole_file(folder / "new.csv", parts[1]);
    return scenario;
}

} // namespace

TrialStudies::TrialStudies()
    : scenario_(write_trial(folder_.path())), study_(check_scenario(scenario_, small_maps())),
      network_(study_.scenario().network, study_.environment()),
      margins_db_(reference_margins_db(study_.scenario().network, study_.environment())) {}

void TrialStudies::check_all(const std::string& backend, std::vector<StudyCheck>& checks) const {
    const StudyOptions options{.backend = backend, .overrides = small_maps(), .checkpoints = false};
    check_run(options, checks);
    check_other_models(options, checks);
    checks.push_back(check_whatif(options));
    checks.push_back(check_couplings(options));
    checks.push_back(check_replan(options));
    checks.push_back(check_examination(options));
    checks.push_back(check_explanation(options));
    checks.push_back(check_sampling(scenario_, options));
    if (backend != "cpu") {
        checks.push_back(check_streamed_terrain(options));
    }
}

void TrialStudies::add_margin(StudyCheck& check, double found_db, double expected_db) const {
    const double cap_db = study_.scenario().network.pairs.margin_cap_db;
    check.add(min(cap_db, found_db), min(cap_db, expected_db));
}

StudyCheck TrialStudies::compare_receivers(std::string name, const RunResult& result,
                                           const std::vector<double>& expected_db) const {
    StudyCheck check{std::move(name)};
    for (std::size_t row = 0; row < expected_db.size(); ++row) {
        add_margin(check, result.receivers.at(row).margin_db, expected_db[row]);
    }
    return check;
}

void TrialStudies::check_run(const StudyOptions& options, std::vector<StudyCheck>& checks) const {
    const std::filesystem::path output = folder_.path() / "run.h5";
    checks.push_back(compare_receivers("run", run_scenario(scenario_, output, options), margins_db_));
    for (const MapRequest& map : study_.scenario().maps) {
        checks.push_back(check_map(output, map));
    }
}

void TrialStudies::check_other_models(StudyOptions options, std::vector<StudyCheck>& checks) const {
    NetworkSpec spec = study_.scenario().network;
    const std::vector<std::string> names = model_names();
    options.overrides.insert(options.overrides.end(), {"map.3.shared_profiles=false", ""});
    for (std::size_t model = 1; model < names.size(); ++model) {
        spec.propagation.model = Model(model);
        options.overrides.back() = "propagation.model=" + names[model];
        checks.push_back(compare_receivers("run, " + names[model], run_scenario(scenario_, std::nullopt, options),
                                           reference_margins_db(spec, study_.environment())));
    }
}

StudyCheck TrialStudies::check_map(const std::filesystem::path& result, const MapRequest& map) const {
    const GridFrame& frame = map.spec.frame;
    const std::vector<float> cells_db =
        StoredResult(result).window("maps/" + map.name + "/margin_db", {0, frame.rows}, {0, frame.columns});
    std::vector<LatLon> places;
    std::vector<double> found_db;
    for (int cell = 0; cell < std::ssize(cells_db); ++cell) {
        if (const int row = cell / frame.columns; !std::isnan(cells_db[cell])) {
            places.push_back(frame.place_of(cell % frame.columns, row));
            found_db.push_back(cells_db[cell]);
        }
    }
    const std::vector<double> expected_db = reference_margins_db(study_.scenario().network, network_, map.spec, places);
    StudyCheck check{map.spec.shares_profiles ? "shared profiles"
                                              : fmt::format("{} map", map_kind_names.at(int(map.spec.kind)))};
    for (std::size_t i = 0; i < places.size(); ++i) {
        add_margin(check, found_db[i], expected_db[i]);
    }
    return check;
}

StudyCheck TrialStudies::check_streamed_terrain(StudyOptions options) const {
    options.terrain_memory_gib = std::ldexp(0.6 * study_.terrain().view().ground.cells.size * sizeof(int), -30);
    return compare_receivers("streamed terrain", run_scenario(scenario_, std::nullopt, options), margins_db_);
}

std::vector<double> TrialStudies::margins_when_relaxed_db(double relax_db) const {
    NetworkSpec spec = study_.scenario().network;
    const int count = static_cast<int>(spec.patterns.size());
    for (int pattern = 0; pattern < count; ++pattern) {
        spec.patterns.push_back(relaxed(spec.patterns[pattern], {relax_db}));
    }
    for (LinkSpec& link : spec.links) {
        link.tx.pattern += count;
        link.rx.pattern += count;
    }
    return reference_margins_db(spec, study_.environment());
}

StudyCheck TrialStudies::check_whatif(const StudyOptions& options) const {
    constexpr double relax_db = 10;
    constexpr double limit_percent = 3;
    const std::filesystem::path output = folder_.path() / "whatif.h5";
    const WhatIfResult result =
        run_whatif(scenario_, output, options,
                   {.relax_db = {relax_db}, .limit_percent = limit_percent, .adoption_percents = {100}, .trials = 10});
    StudyCheck check = compare_receivers("what-if", result.baseline, margins_db_);
    const VariantResult& variant = result.variants.back();
    const std::vector<double> expected_db = margins_when_relaxed_db(relax_db);
    for (std::size_t row = 0; row < expected_db.size(); ++row) {
        add_margin(check, variant.margin_db.at(row), expected_db[row]);
    }

    const Routes routes(study_.scenario());
    const std::vector<bool> failed = routes.failing(margins_db_);
    const auto newly_failing = [&](const std::vector<double>& margins_db) {
        const std::vector<bool> fails = routes.failing(margins_db);
        return std::transform_reduce(fails.begin(), fails.end(), failed.begin(), 0, std::plus(), std::greater());
    };
    const double largest_db = variant.largest_relaxations.at(0).db;
    const double allowed = routes.count() * limit_percent / 100;
    const double blamed = std::reduce(variant.damage.at_tx.begin(), variant.damage.at_tx.end()) +
                          std::reduce(variant.damage.at_rx.begin(), variant.damage.at_rx.end());
    const int harmed =
        std::transform_reduce(expected_db.begin(), expected_db.end(), margins_db_.begin(), 0, std::plus(),
                              [](double after, double before) { return after < 0 && before >= 0; });
    if (newly_failing(margins_when_relaxed_db(largest_db - StudyCheck::tolerance_db)) > allowed ||
        newly_failing(margins_when_relaxed_db(largest_db + 2 * StudyCheck::tolerance_db)) <= allowed) {
        check.fault = "the largest relaxation is wrong";
    } else if (variant.adoptions.at(0).mean != newly_failing(expected_db)) {
        check.fault = "full adoption does not break the routes that the variant breaks";
    } else if (abs(blamed - harmed) > 0.01) {
        check.fault = "the causes do not account for the receivers that newly fail";
    } else if (!std::ranges::all_of(study_.scenario().maps,
                                    [&](const MapRequest& map) { return check_map(output, map).passes(); })) {
        check.fault = "a map of the baseline is wrong";
    }
    return check;
}

StudyCheck TrialStudies::check_couplings(const StudyOptions& options) const {
    const NetworkSpec& spec = study_.scenario().network;
    const Hops hops(study_.scenario(), {});
    const planning::Problem& problem = hops.problem();
    const planning::ChannelModel model(spec, network_, problem);

    const Backend backend = open_one_device_for(options);
    PipelineResults found{Couplings::Results()};
    with_couplings(spec, network_, problem, model, [&](const Arrangement& stations, const Couplings& couplings) {
        found = backend.engine->open_pipeline(stations.view(), couplings,
                                              {})(stations.anchors(network_.rows_by_place()).view());
    });
    Physics physics = network_.physics();
    physics.carriers = model.channels().carriers();
    StudyCheck check{"couplings"};
    for (int anchor = 0; anchor < spec.receiver_count(); ++anchor) {
        Receiver rx = network_.view().receivers[anchor];
        rx.station.polarization = Polarization::other;
        for (const Edge& edge : found.of<Edge>(anchor)) {
            // An edge's first level is that of a vertical wave on the first channel of its plan, before the IRF.
            Transmitter tx = network_.transmitter(edge.row);
            tx.carrier = model.channels().carrier_of(
                {problem.channel_lists[problem.rows[edge.row].channel_list].frequencies_mhz.front()});
            tx.station.polarization = Polarization::vertical;
            if (const ScannedPath<double> path = reference_path(physics, tx, rx); is_summed(path.kind)) {
                check.add(to_db(edge.levels[0] * model.unit_mw(rx.station.row)),
                          pair_budget(physics, tx, rx, path, {}).interference_dbm +
                              weights_of(rx, path.kind, {}).sum_db);
            }
        }
    }
    return check;
}

StudyCheck TrialStudies::check_replan(const StudyOptions& options) const {
    const ReplanResult result = run_replan(scenario_, {}, options, {.iterations = 2000});
    NetworkSpec spec = study_.scenario().network;
    for (const RowChange& change : result.changes) {
        spec.links.at(change.row).emission = change.after;
    }
    StudyCheck check = compare_receivers("re-plan", result.after, reference_margins_db(spec, study_.environment()));
    check.fault = result.failing_after < result.failing_before ? "" : "the new plan clears no receiver";
    return check;
}

StudyCheck TrialStudies::check_examination(StudyOptions options) const {
    options.overrides.emplace_back("links=" + (folder_.path() / "old.csv").string());
    StudyCheck check{"check"};
    const auto expected_db = [&](const std::string& id) {
        return margins_db_.at(study_.scenario().find_receiver(id).value_or(-1));
    };
    for (const LinkVerdict& link : check_links(scenario_, folder_.path() / "new.csv", options).links) {
        add_margin(check, link.received.margin_db, expected_db(link.id));
        for (const CausedInterference& caused : link.caused) {
            add_margin(check, caused.actual.margin_db, expected_db(caused.wave.id));
        }
    }
    return check;
}

StudyCheck TrialStudies::check_explanation(const StudyOptions& options) const {
    const Scenario& scenario = study_.scenario();
    const Receiver& rx = network_.receiver(0);
    StudyCheck check{"explain"};
    for (int row = 1; row < trial_links && check.figures == 0; ++row) {
        const Transmitter& tx = network_.transmitter(row);
        const ScannedPath<double> path = reference_path(network_.physics(), tx, rx);
        const ChannelTable channels = network_.channels().table();
        if (path.kind == PairKind::ordinary && channels.in_scope(rx.station.channel, tx.station.channel)) {
            const PairRule rule = channels.rule_between(rx.station.channel, tx.station.channel);
            check.add(explain_pair(scenario_, scenario.receiver_id(0), scenario.receiver_id(row), std::nullopt, options)
                          .interference_dbm,
                      pair_budget(network_.physics(), tx, rx, path, rule).interference_dbm);
        }
    }
    return check;
}

} // namespace rikaku
