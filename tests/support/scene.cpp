#include "support/scene.hpp"

#include "rikaku/kernels/base/random.hpp"
#include "rikaku/kernels/radio/relax.hpp"
#include "rikaku/scenarios/catalog/catalog.hpp"

#include <GeographicLib/Geodesic.hpp>
#include <hwy/targets.h>

namespace rikaku::test {
namespace {

Terrain random_terrain(Random& random, const GridFrame& frame) {
    const double relief_m = random.one_of(std::array{0.0, 15.0, 200.0, 3000.0});
    const double base_m = random.one_of(std::array{-0.3, 0.0, 0.4}) * relief_m;
    const bool floods = random.below(2) == 0;
    const double clutter_m = random.one_of(std::array{0.0, 0.0, 25.0});
    std::array<Vector3<double>, 4> waves{};
    for (Vector3<double>& wave : waves) {
        wave = {random.between(-0.2, 0.2), random.between(-0.2, 0.2), random.between(0, 7)};
    }
    return make_terrain(frame, [&](int column, int row) -> Ground {
        double height_m = base_m;
        for (const Vector3<double>& wave : waves) {
            height_m += relief_m / 8 * std::sin(dot(wave, {double(column), double(row), 1}));
        }
        if (floods && height_m <= 0) {
            return {0, cell::sea};
        }
        return {max(-400.0, height_m), floods && height_m < 100 ? 0 : cell::inland,
                (column / 9 + row / 7) % 2 * clutter_m};
    });
}

/// Lobes at any angle, even behind the antenna.
std::vector<PatternPiece> random_curve(Random& random, double peak_dbi) {
    std::vector<PatternPiece> pieces;
    for (double from_deg = 0; from_deg < 180;) {
        const double width_deg = exp10(random.between(-0.5, 1.8));
        const double start_dbi = peak_dbi - random.between(0, 60);
        const double end_dbi = peak_dbi - random.between(0, 60);
        pieces.push_back({.to_deg = min(180.0, from_deg + width_deg),
                          .dbi = start_dbi,
                          .linear = (end_dbi - start_dbi) / width_deg,
                          .centre_deg = from_deg});
        from_deg += width_deg;
    }
    return pieces;
}

std::vector<Pattern> random_patterns(Random& random) {
    std::vector<Pattern> patterns;
    for (const auto& [name, entry] : Catalog::built_in().antennas) {
        if (const std::optional<Pattern> pattern = entry.pattern(random.between(21, 46))) {
            patterns.push_back(*pattern);
        }
    }
    patterns.push_back({35, random_curve(random, 35), {}});
    patterns.push_back({45, random_curve(random, 50), random_curve(random, 45)});
    // Measured patterns: with a horizontal cut only, with both cuts, and with cross-polar ones too.
    for (const int sides : {Sides::up, Sides::cross, Sides::count}) {
        Pattern measured{40, random_curve(random, 40)};
        std::generate_n(measured.sides.begin(), sides, [&] { return random_curve(random, 42); });
        measured.cross = measured.sides[Sides::cross];
        patterns.push_back(relaxed(measured, {.db = random.between(-10, 10), .from_deg = 5, .to_deg = 40}));
    }
    patterns.push_back({-20, {{.dbi = -20}}, {}});
    return patterns;
}

} // namespace

Terrain make_terrain(const GridFrame& frame, const std::function<Ground(int, int)>& ground_at) {
    Mosaic<int> ground(frame, 0);
    Mosaic<int> clutter(frame, 0);
    bool has_clutter = false;
    for (int row = 0; row < frame.rows; ++row) {
        for (int column = 0; column < frame.columns; ++column) {
            const Ground here = ground_at(column, row);
            ground.set(column, row, cell::pack(float(here.height_m), here.kind));
            clutter.set(column, row, cell::pack(float(here.clutter_m), 0));
            has_clutter = has_clutter || here.clutter_m > 0;
        }
    }
    return {frame, TileGrid(ground), has_clutter ? TileGrid(clutter) : TileGrid()};
}

GridFrame frame_at(LatLon centre, double side_deg) {
    const double lon_side_deg = side_deg / std::cos(centre.lat_deg * radians_per_degree);
    return {{centre.lat_deg + side_deg / 2, centre.lon_deg - lon_side_deg / 2},
            256 / lon_side_deg,
            256 / side_deg,
            256,
            256};
}

LatLon travel(LatLon from, double azimuth_deg, double distance_km) {
    LatLon to;
    GeographicLib::Geodesic::WGS84().Direct(from.lat_deg, from.lon_deg, azimuth_deg, 1000 * distance_km, to.lat_deg,
                                            to.lon_deg);
    return to;
}

NetworkSpec plain_spec() {
    NetworkSpec spec;
    spec.systems = {Catalog::built_in().systems.at("mic-11ghz-36.5-64qam").radio};
    spec.patterns = {{0, {{}}, {}}};
    return spec;
}

LinkSpec plain_link(LatLon tx, LatLon rx) { return {{tx, 30}, {rx, 30}, {11075, 0, Polarization::vertical}, 30}; }

Network Scene::network() const {
    const double centre_lon_deg = terrain.frame.place_of(terrain.frame.columns / 2.0, 0).lon_deg;
    return {spec, {terrain.view(), constant_field(delta_n), constant_field(n0), centre_lon_deg}};
}

Scene random_scene(std::uint64_t seed, int links) {
    Random random(seed);
    const LatLon centre{random.between(-75, 75), random.one_of(std::array{0.0, 180.0, random.between(-180, 180)})};
    const double radius_km = exp10(random.between(0, 2.2));
    Scene scene{random_terrain(random, frame_at(centre, radius_km / 25))};
    scene.delta_n = random.between(20, 120);
    scene.n0 = random.between(250, 450);

    NetworkSpec& spec = scene.spec;
    spec.systems.push_back(Catalog::built_in().systems.at("generic").scaled_to(random.between(1, 60)));
    // A third system has every special rule.
    RadioSystem& special = spec.systems.emplace_back(spec.systems.front());
    special.criterion.same_route_single = special.criterion.single + random.between(-5, 5);
    special.criterion.stricter_by_offset = {{10, 0}, {50, random.between(0, 30)}};
    special.criterion.fading_db_km = random.between(0, 30) / radius_km;
    special.keep_away_km[1] = random.between(0, radius_km);
    spec.patterns = random_patterns(random);
    spec.propagation = {.model =
                            random.one_of(std::array{model_of<P452>(), model_of<P452>(), model_of<P452>(),
                                                     model_of<Ridge>(), model_of<FreeSpace>(), model_of<PlaneEarth>()}),
                        .time_percent = random.below(4) == 0 ? 50 : 50 * exp10(random.between(-4.69, 0)),
                        .step_m = radius_km * random.between(3, 20)};
    spec.propagation.own.of<Ridge>().max_ridges = 1 + random.below(3);
    spec.propagation.air = {random.between(-20, 40), random.between(800, 1050), random.between(0, 25)};
    spec.propagation.gas = random.below(3) > 0;
    scene.terrain.floor = floor_under(scene.terrain.frame, scene.terrain.ground.view(), spec.propagation.step_m);
    spec.pairs = {.max_distance_km = radius_km * random.between(1, 2.5),
                  .same_site_m = random.between(0, 200),
                  .xpd_db = random.between(0, 40),
                  .tolerance_db = random.between(0, 1),
                  .margin_cap_db = random.between(0, 30)};

    const double band_mhz = random.below(4) == 0 ? random.between(20000, 65000) : exp10(random.between(1.8, 4.9));
    const auto station_at = [&](LatLon place) {
        return StationSpec{place, exp10(random.between(0, 2.6)), random.below(spec.patterns.size()),
                           random.between(0, 3)};
    };
    const auto anywhere = [&] {
        return travel(centre, random.between(0, 360), radius_km * sqrt(random.between(0, 1)));
    };
    for (int row = 0; row < links; ++row) {
        // Some transmitters stand at or by an earlier station, to make same routes and shared sites.
        LatLon tx = anywhere();
        if (row > 0 && random.below(5) == 0) {
            const LinkSpec& earlier = random.one_of(spec.links);
            tx = travel(random.below(2) == 0 ? earlier.tx.place : earlier.rx.place, 40, random.below(3) * 0.07);
        }
        const Emission emission{band_mhz + 20 * random.below(8), random.below(3), Polarization(random.below(3) - 1)};
        spec.links.push_back({station_at(tx), station_at(anywhere()), emission, random.between(-10, 40)});
    }
    spec.protected_stations.push_back(
        {station_at(anywhere()), {band_mhz, 1}, random.between(0, 360), random.between(-90, 90)});
    return scene;
}

std::vector<Backend> available_backends() {
    std::vector<Backend> backends;
    backends.push_back(open_backend("cpu"));
    backends.push_back(open_backend("emulated"));
    if (Backend best = open_backend("auto"); best.name == "cuda") {
        backends.push_back(std::move(best));
    }
    return backends;
}

void for_each_instruction_set(const std::function<void(const Engine&)>& work) {
    const Backend cpu = open_backend("cpu");
    std::string last;
    // Better targets have lower bits.
    for (std::int64_t targets = hwy::SupportedTargets(); targets != 0; targets &= targets - 1) {
        hwy::SetSupportedTargetsForTest(targets);
        hwy::GetChosenTarget().Update(targets);
        if (cpu.engine->hardware() != last) {
            last = cpu.engine->hardware();
            work(*cpu.engine);
        }
    }
    hwy::SetSupportedTargetsForTest(0);
}

} // namespace rikaku::test
