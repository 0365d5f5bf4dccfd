#include "rikaku/host/demo/demo.hpp"
#include "rikaku/host/runtime/map_room.hpp"
#include "rikaku/host/studies/maps/layers.hpp"
#include "rikaku/host/studies/maps/map_run.hpp"
#include "rikaku/host/studies/maps/map_scope.hpp"
#include "rikaku/kernels/base/random.hpp"
#include "rikaku/kernels/pairs/reference.hpp"
#include "support/catch.hpp"
#include "support/property.hpp"
#include "support/scenario_text.hpp"
#include "support/scene.hpp"

#include <fmt/format.h>

namespace rikaku::test {
namespace {

/// A scenario's first map, whole in memory.
class ComputedMap final : public MapSink {
    Backend backend_;
    Work work_;
    Session session_;

    static StudyOptions options_for(bool exhaustive) {
        StudyOptions options;
        options.exhaustive = exhaustive;
        return options;
    }

public:
    ComputedMap(const fs::path& scenario, const std::string& backend, const std::vector<std::string>& overrides = {},
                bool exhaustive = false)
        : backend_(open_backend(backend)), work_({&backend_, 1, {}, [] {}}, nullptr, nullptr, {}),
          session_(LoadedScenario(check_scenario(scenario, overrides)), {}, work_, nullptr, options_for(exhaustive), {},
                   {}),
          study(session_.loaded()), spec(study.scenario().maps.at(0).spec) {
        summary = run_map(session_, {0, {this}}).front();
        CHECK(std::ssize(info_.layers) == spec.layer_count());
    }

    void begin_map(const MapInfo& info, const Relief& /*relief*/) override { info_ = info; }

    void add_tile(const MapTile& tile) override {
        for (std::size_t i = 0; i < tile.layers.size(); ++i) {
            std::vector<float>& whole = layers[info_.layers[i].name];
            whole.resize(spec.frame.cell_count(), MapCell::none);
            for (int cell = 0; cell < static_cast<int>(tile.layers[i].size()); ++cell) {
                whole[(tile.rows.first + cell / tile.columns.size()) * spec.frame.columns + tile.columns.first +
                      cell % tile.columns.size()] = tile.layers[i][cell];
            }
        }
    }

    LatLon place(int cell) const {
        const int row = cell / spec.frame.columns;
        return spec.frame.place_of(cell % spec.frame.columns, row);
    }

    float at(const std::string& layer, LatLon where) const {
        return layers.at(layer).at(std::lround(spec.frame.row_of(where.lat_deg)) * spec.frame.columns +
                                   std::lround(spec.frame.column_of(where.lon_deg)));
    }

    std::vector<int> random_cells(std::size_t count) const {
        Random random(7);
        std::vector<int> cells;
        while (cells.size() < count) {
            if (const int cell = random.below(spec.frame.cell_count()); !std::isnan(layers.at("margin_db")[cell])) {
                cells.push_back(cell);
            }
        }
        return cells;
    }

    const LoadedScenario& study;
    MapSpec spec;
    MapSummary summary;
    std::map<std::string, std::vector<float>> layers;

private:
    MapInfo info_;
};

struct Verdict {
    double margin_db = infinity;
    int station = -1;
};

/// One cell on one channel: the probe is placed by hand, and each pair is calculated alone, in double.
Verdict reference_cell(const ComputedMap& map, const Network& network, int cell, const Emission& channel) {
    const NetworkSpec& spec = map.study.scenario().network;
    const ProbeSpec& probe = map.spec.probe;
    const bool receives = map.spec.kind == MapKind::reception;
    Station station =
        place_station(map.study.environment(), {map.place(cell), probe.station.mast_m, probe.station.pattern},
                      channel.polarization, -1);
    station.boresight = boresight_towards(probe.azimuth_deg, probe.elevation_deg);
    const Limits limits = interference_limits(spec.systems[channel.system], probe.wanted_dbm);

    Verdict worst;
    double sum_mw = 0;
    for (int row = 0; row < (receives ? static_cast<int>(spec.links.size()) : spec.receiver_count()); ++row) {
        const Emission& wanted = receives ? channel : spec.emission_of(row);
        const Emission& unwanted = receives ? spec.emission_of(row) : channel;
        const double offset_mhz = abs(wanted.frequency_mhz - unwanted.frequency_mhz);
        if (map.spec.station >= 0 ? row != map.spec.station : offset_mhz > 120) {
            continue;
        }
        Transmitter tx =
            receives ? network.transmitter(row) : Transmitter{station, probe.power_dbm - probe.station.feeder_db};
        const Receiver rx = receives ? Receiver{station, probe.station.feeder_db, limits} : network.receiver(row);
        const Carrier carrier = make_carrier(unwanted.frequency_mhz / 1000, spec.propagation.air, spec.propagation.gas);
        Physics physics = network.physics();
        physics.carriers = {&carrier, 1};
        tx.carrier = 0;
        if (const ScannedPath<double> path = reference_path(physics, tx, rx); is_summed(path.kind)) {
            const double level_dbm =
                pair_budget(physics, tx, rx, path, pair_rule(spec.systems, wanted.system, unwanted.system, offset_mhz))
                    .interference_dbm;
            sum_mw += from_db(level_dbm);
            worst = rx.limits.single_dbm - level_dbm < worst.margin_db ? Verdict{rx.limits.single_dbm - level_dbm, row}
                                                                       : worst;
        }
    }
    return receives ? Verdict{limits.aggregate_dbm - to_db(sum_mw), worst.station} : worst;
}

/// The share of some random cells that agree with the reference in all their layers.
double share_agreeing(const ComputedMap& map, std::size_t count, bool exact_above_cap) {
    const Network network(map.study.scenario().network, map.study.environment());
    int agreeing = 0;
    for (const int cell : map.random_cells(count)) {
        Verdict best{-infinity};
        float free = 0;
        for (const Emission& channel : map.spec.probe.channels) {
            const Verdict verdict = reference_cell(map, network, cell, channel);
            free += verdict.margin_db >= 0 ? 1 : 0;
            best = verdict.margin_db > best.margin_db ? verdict : best;
        }
        const auto holds = [&](const std::string& layer, float value) {
            return !map.layers.contains(layer) || map.layers.at(layer)[cell] == value;
        };
        const double margin_db = map.layers.at("margin_db")[cell];
        const bool is_floor = !exact_above_cap && margin_db >= 20;
        const bool same = is_floor ? best.margin_db >= margin_db - 0.2
                                   : abs(margin_db - best.margin_db) <= 0.2 && holds("station", float(best.station));
        agreeing += same && holds("channels_free", free) ? 1 : 0;
    }
    return double(agreeing) / double(count);
}

fs::path demo_with_map(const Folder& folder, const std::string& map) {
    const std::string text = read_bytes(write_demo(folder.path(), {.links = 300}));
    return folder.write("mapped.toml", text.substr(0, text.find("[[map]]")) + "[[map]]\nname = \"m\"\n" + map + R"(
[map.probe]
system = "mic-11ghz-9.5-16qam"
frequency_mhz = [10755, 10925]
power_dbm = 55
wanted_dbm = -90
height_m = 40
antenna = "f699"
gain_dbi = 30
feeder_db = 2
polarization = "H"
pointing = 70
)");
}

const std::string level_station = narrow_system + R"([[protected]]
id = "telescope"
lat = 35.5
lon = 139.5
height_m = 10
frequency_mhz = 10000
system = "narrow"
[[map]]
name = "zone"
station = "telescope"
radius_km = 40
cell_arcsec = 10
coordination_km = 30
[map.probe]
system = "narrow"
frequency_mhz = 10000
power_dbm = -40
height_m = 10
antenna = "mic-11ghz"
gain_dbi = 40
[propagation]
model = "free-space"
gas = false
[terrain]
path = "flat"
)";

} // namespace

TEST_CASE("random cells of each kind of map equal the single-pair calculation") {
    const std::string country = "bounds = [31.6, 151.6, 32.4, 152.4]\ncell_arcsec = 60\n";
    const std::vector<std::string> maps{"station = \"earth-station\"\nradius_km = 20\ncell_arcsec = 20",
                                        "station = \"D0003b\"\nradius_km = 20\ncell_arcsec = 20",
                                        country + "kind = \"siting\"", country + "kind = \"reception\""};
    const Folder folder;
    const fs::path scenario = demo_with_map(folder, GENERATE_COPY(from_range(maps)));
    for (const Backend& backend : available_backends()) {
        const ComputedMap map(scenario, backend.name);
        CAPTURE(backend.name, map.summary.kind);
        CHECK(share_agreeing(map, 200, map.spec.kind == MapKind::separation) >= 0.98);
        if (map.spec.kind != MapKind::separation) {
            CHECK(map.summary.failing_area_km2 > 0);
            CHECK(map.summary.pairs_evaluated * 2 < map.summary.pairs_in_scope);
            CHECK(share_agreeing(ComputedMap(scenario, backend.name, {"map.0.cell_arcsec=200"}, true), 50, true) >=
                  0.98);
        }
    }
}

TEST_CASE("random cells around Nobeyama equal the single-pair calculation") {
    if (has_shared_data("scenarios")) {
        const ComputedMap map(shared_file("scenarios/nobeyama-map.toml"), "cpu");
        CHECK(share_agreeing(map, 1000, true) >= 0.98);
        CHECK_THAT(map.summary.area_km2, near(pi * 45 * 45, 2));
    }
}

TEST_CASE("flat ground gives the circles that the closed forms predict") {
    const Folder folder;
    const ComputedMap map(folder.write("s.toml", level_station), GENERATE("cpu", "emulated"), {"terrain.step_m=500"});
    // 0 dBm on the beam's axis falls to -140 dBm over 140 dB. A cell's diagonal is 0.4 km.
    const double radius_km = std::pow(10, (140 - 112.448) / 20);
    REQUIRE(map.summary.separation_km.size() == 360);
    CHECK(std::ranges::min(map.summary.separation_km) > radius_km - 0.4);
    CHECK(std::ranges::max(map.summary.separation_km) < radius_km + 0.001);
    CHECK(std::ranges::count(map.summary.reaches_edge, 0) == 360);
    CHECK_THAT(map.summary.failing_area_km2 / (pi * square(radius_km)), near(1, 0.002));
    CHECK_THAT(map.summary.coordination_area_km2 / (pi * 30 * 30), near(1, 0.002));

    // Two masts of 10 m see each other out to 2 sqrt(2 ae h) = 26.7 km.
    for (const double azimuth_deg : {0, 77, 200}) {
        CHECK(map.at("line_of_sight", travel({35.5, 139.5}, azimuth_deg, 26.4)) == 1);
        CHECK(map.at("line_of_sight", travel({35.5, 139.5}, azimuth_deg, 27.1)) == 0);
        CHECK(map.at("coordination", travel({35.5, 139.5}, azimuth_deg, 29.7)) == 1);
        CHECK(map.at("coordination", travel({35.5, 139.5}, azimuth_deg, 30.3)) == 0);
    }
    CHECK(std::isnan(map.layers.at("margin_db").front()));
}

TEST_CASE("a zone that reaches the edge is flagged, and the station's own site has no margin") {
    const Folder folder;
    const ComputedMap map(folder.write("s.toml", level_station), "cpu", {"map.0.radius_km=2", "map.0.cell_arcsec=3"});
    CHECK(std::ranges::count(map.summary.reaches_edge, 1) == 360);
    CHECK(std::isnan(map.at("margin_db", {35.5001, 139.5001})));
    CHECK(map.at("flags", {35.5001, 139.5001}) == flag::co_sited_transmitter);
    CHECK(map.at("line_of_sight", {35.5001, 139.5001}) == 1);
}

TEST_CASE("a ridge casts its shadow on its own bearing, and sea and missing terrain are left out") {
    const Folder folder;
    // The ridge stands 5 km to the east. The sea begins at 139.3, and the raster ends at 35.8.
    folder.write("dem.tif", degree_raster(34.8, 139, 1, [](double lon, double lat) {
                     const double land_m = abs(lon - 139.555) < 0.01 && abs(lat - 35.5) < 0.05 ? 600 : 5;
                     return lon < 139.3 ? 0 : land_m;
                 }));
    const ComputedMap map(folder.write("s.toml", level_station), "cpu",
                          {"terrain.path=dem.tif", "propagation.model=ridge", "map.0.land_only=true",
                           "map.0.probe.height_m=100", "terrain.zones=" + std::string(GENERATE("auto", "inland"))});
    CHECK(map.summary.separation_km[90] < 7);
    CHECK(map.summary.separation_km[180] > 23);
    CHECK(map.summary.reaches_edge[180] == 0);
    CHECK(map.summary.reaches_edge[270] == 1);
    CHECK(map.at("line_of_sight", {35.5, 139.65}) == 0);
    CHECK(map.at("line_of_sight", {35.5, 139.35}) == 1);
    CHECK(std::isnan(map.at("margin_db", {35.5, 139.25})));
    CHECK(std::isnan(map.at("margin_db", {35.83, 139.5})));
    CHECK(map.summary.cells_off_terrain > 0);
}

TEST_CASE("a probe's skipping never changes its strongest pair, and its sum stays between floor and margin") {
    const std::vector<Backend> backends = available_backends();
    int skipped = 0;
    CHECK(rc::check([&] {
        const Scene scene = random_scene(any_seed(), 40);
        const Network network = scene.network();
        const LinkSpec& model = scene.spec.links[0];
        std::vector<Site> lines;
        std::vector<ProbeCell> places;
        for (const LinkSpec& link : scene.spec.links) {
            const Station at = place_station(network.physics().environment,
                                             {travel(link.tx.place, 10, link.tx.feeder_db / 10)}, {}, -1);
            places.push_back({int(lines.size()), int(lines.size()), at.height_m});
            lines.push_back(at.site);
        }
        const MapSpec map{*rc::gen::element(MapKind::siting, MapKind::reception),
                          {},
                          {model.tx, {model.emission}, 123, 5, model.power_dbm, -60}};
        const Arrangement stations(network.source(scene.spec, scope_of(scene.spec, network, map)));
        const AnchorList probes = stations.probes(0, {span_of(lines), span_of(places)});
        for (const Backend& backend : backends) {
            const auto run = [&](bool exhaustive) {
                return backend.engine->open(stations.view(), {rules_for(map, {exhaustive, 0.5, 10})})(probes.view())
                    .sums;
            };
            const std::vector<InterferenceSum> part = run(false);
            const std::vector<InterferenceSum> all = run(true);
            for (std::size_t i = 0; i < places.size(); ++i) {
                const bool matters = all[i].strongest_dbm > probes.receivers[0].limits.aggregate_dbm - 10;
                RC_ASSERT(!matters || part[i].strongest_row == all[i].strongest_row);
                RC_ASSERT(all[i].strongest_dbm <= max<double>(part[i].strongest_dbm, to_db(part[i].skipped_mw)));
                RC_ASSERT(map.kind == MapKind::siting ||
                          all[i].sum_mw <= (part[i].sum_mw + part[i].skipped_mw) * (1 + 1e-12));
                RC_ASSERT(part[i].in_scope() == all[i].evaluated);
                skipped += all[i].evaluated - part[i].evaluated;
            }
        }
    }));
    CHECK(skipped > 10'000);
}

TEST_CASE("one table may map several stations, or all the protected ones") {
    const std::string second = "[[protected]]\nid = \"VERA 水沢/2\"\nlat = 39\nlon = 141\nheight_m = 9\nfrequency_mhz "
                               "= 9000\nsystem = \"narrow\"\n";
    const std::string text = "links = \"links.csv\"\n" + level_station + second;
    const auto names_with = [&](const std::string& station) {
        std::vector<std::string> names;
        std::ranges::transform(read_texts(text, link_header + link_row, {"map.0.station=" + station}).maps,
                               std::back_inserter(names), &MapRequest::name);
        return names;
    };
    CHECK(names_with("all") == std::vector<std::string>{"zone-telescope", "zone-VERA_水沢_2"});
    CHECK(names_with(R"(["A", "telescope"])") == std::vector<std::string>{"zone-A", "zone-telescope"});
    CHECK(names_with("A") == std::vector<std::string>{"zone"});
}

TEST_CASE("a wrong map is refused with its line") {
    const auto [from, to, message] = GENERATE(table<std::string, std::string, std::string>({
        {"station = \"telescope\"", "station = \"telescop\"",
         R"(s.toml:19: map.station = "telescop" names "telescop", which is no link or protected station; did you mean "telescope"?)"},
        {"\"zone\"", "\"overview\"", "that name is taken"},
        {"\"zone\"", "\"a/b\"", "s.toml:18: map.name = \"a/b\" may hold only"},
        {"radius_km", "kind = \"siting\"\nradius_km", "map.bounds is missing"},
        {"radius_km", "kind = \"siting\"\nbounds = [139, 35, 140, 36]\nradius_km",
         "must be [south, west, north, east]"},
        {"power_dbm = -40\n", "", "map.probe.power_dbm is missing"},
        {"power_dbm", "pointing = \"up\"\npower_dbm", "map.probe.pointing = \"up\" must be"},
        {"10000\npower", "[10000, 10000]\npower", "lists 10000 twice"},
        {"10000\npower", "[]\npower", "must be a list of numbers"},
    }));
    CHECK_THROWS_WITH(read_texts(replaced(level_station, from, to)), contains(message));
}

TEST_CASE("a map too large for the limit or the disk is refused with a cell size that fits") {
    const auto with_cell = [](const std::string& arcsec) {
        return read_texts(level_station, "", {"map.0.cell_arcsec=" + arcsec});
    };
    const auto advised_by = [](const std::function<void()>& work) -> std::string {
        try {
            work();
        } catch (const std::runtime_error& error) {
            const std::string message = error.what();
            CHECK_THAT(message, contains(" by ") && contains("cells"));
            const std::size_t start = message.rfind("cell_arcsec = ") + std::string("cell_arcsec = ").size();
            return message.substr(start, message.find(' ', start) - start);
        }
        return "no refusal";
    };
    const std::size_t cells = with_cell(advised_by([&] { with_cell("0.01"); })).maps[0].spec.frame.cell_count();
    CHECK(cells <= 1'000'000'000);
    CHECK(cells > 800'000'000);

    constexpr std::uintmax_t free_bytes = 50'000'000;
    CHECK_NOTHROW(check_room_for_maps(with_cell(advised_by([&] { check_room_for_maps(with_cell("1"), free_bytes); })),
                                      free_bytes));
}

} // namespace rikaku::test
