#include "rikaku/host/studies/selftest/selftest.hpp"
#include "rikaku/kernels/base/random.hpp"
#include "rikaku/kernels/pairs/terrain_bound.hpp"
#include "support/catch.hpp"
#include "support/property.hpp"
#include "support/scene.hpp"

#include <GeographicLib/Geodesic.hpp>
#include <map>

namespace rikaku::test {
namespace {

/// Mountains with needles, pits and a lake, on cells of about 500 m.
Scene rugged_scene(Random& random) {
    const LatLon centre{random.between(-70, 70), random.between(-170, 170)};
    const double relief_m = exp10(random.between(1.7, 3.3));
    const double wave = random.between(0.03, 0.3);
    Scene scene{make_terrain(frame_at(centre, random.between(0.3, 2)), [&](int column, int row) -> Ground {
        const double height_m = relief_m * (0.3 + 0.5 * std::sin(wave * column) * std::cos(wave * row + 0.01 * column));
        return height_m <= 0 ? Ground{0, cell::sea}
                             : Ground{height_m * (random.below(100) == 0 ? random.between(0, 2) : 1)};
    })};
    scene.delta_n = random.between(20, 120);
    scene.spec.propagation.time_percent = random.below(3) == 0 ? 50 : 50 * exp10(random.between(-4.69, 0));
    scene.spec.propagation.step_m = random.between(100, 900);
    scene.terrain.floor = floor_under(scene.terrain.frame, scene.terrain.ground.view(), scene.spec.propagation.step_m);
    const double frequency_mhz = exp10(random.between(2.5, 4.6));
    const auto anywhere = [&] {
        return scene.terrain.frame.place_of(random.between(20, 236), random.between(20, 236));
    };
    for (int row = 0; row < 40; ++row) {
        LinkSpec& link = scene.spec.links.emplace_back(plain_link(anywhere(), anywhere()));
        link.emission.frequency_mhz = frequency_mhz;
        link.tx.mast_m = exp10(random.between(0, 2.3));
        link.rx.mast_m = exp10(random.between(0, 2.3));
    }
    return scene;
}

} // namespace

TEST_CASE("all ground within reach of a place lies between the floor and the ceiling there") {
    CHECK(rc::check([] {
        Random random(any_seed());
        const Scene scene = rugged_scene(random);
        const TerrainView terrain = scene.terrain.view();
        const FloorView& floor = terrain.floor;
        RC_ASSERT(floor.reach_km > scene.spec.propagation.step_m / 2000);
        for (int trial = 0; trial < 500; ++trial) {
            const LatLon place = terrain.frame.place_of(random.between(10, 245), random.between(10, 245));
            const LatLon near = travel(place, random.between(0, 360), floor.reach_km * sqrt(random.between(0, 1)));
            const double ground_m = sample(terrain.ground, locate(terrain.frame, near)).height_m;
            const auto column = float(floor.frame.column_of(place.lon_deg));
            const auto row = float(floor.frame.row_of(place.lat_deg));
            RC_ASSERT(floor.floor_m(column, row) <= ground_m);
            RC_ASSERT(floor.ceiling_m(column, row) >= ground_m);
        }
    }));
}

TEST_CASE("a path's parabola on the floor is within its stated error of the exact geodesic") {
    const GeographicLib::Geodesic& earth = GeographicLib::Geodesic::WGS84();
    CHECK(rc::check([&] {
        Random random(any_seed());
        const LatLon from{random.between(-78, 78), random.between(-100, 100)};
        const GridFrame frame = frame_at(from, 2);
        ScreenView screen;
        screen.rad_per_column = float(radians_per_degree / frame.columns_per_deg);
        screen.rad_per_row = float(radians_per_degree / frame.rows_per_deg);
        const auto end_at = [&](LatLon place) { return screen_station(frame, {.site = make_site(place)}, 0); };
        for (int trial = 0; trial < 20; ++trial) {
            const double azimuth_deg = random.between(0, 360);
            const double distance_km = exp10(random.between(0, 2.6));
            const ScreenStation own = end_at(from);
            const auto track =
                detail::floor_track(screen, own, end_at(travel(from, azimuth_deg, distance_km)), float(distance_km));
            const double share = random.between(0, 1);
            const LatLon found =
                frame.place_of(own.floor_column + share * (track.columns + (1 - share) * track.column_bow),
                               own.floor_row + share * (track.rows + (1 - share) * track.row_bow));
            const LatLon exact = travel(from, azimuth_deg, share * distance_km);
            double apart_m = 0;
            earth.Inverse(found.lat_deg, found.lon_deg, exact.lat_deg, exact.lon_deg, apart_m);
            RC_ASSERT(apart_m / 1000 <= track.error_km);
        }
    }));
}

TEST_CASE("in mountains the terrain lowers many bounds, and no pair exceeds its bound") {
    const std::vector<Backend> backends = available_backends();
    const EngineOptions tightest{{true, 0, infinity, Aim::sum_and_list, true}};
    std::size_t pairs = 0;
    std::size_t lowered = 0;
    CHECK(rc::check([&] {
        Random random(any_seed());
        Scene scene = rugged_scene(random);
        std::map<std::pair<int, int>, float> bounds_mw;
        {
            const Network network = scene.network();
            const ReferenceRun reference(scene.spec, network);
            for (const Backend& backend : backends) {
                RC_ASSERT(reference.compare(*backend.engine).above_bound == 0U);
            }
            for (const PairRecord& pair : backends.front().engine->run(network.view(), tightest).pairs) {
                bounds_mw[{pair.victim, pair.interferer}] = pair.bound_mw;
            }
        }
        scene.terrain.floor = {};
        for (const PairRecord& pair : backends.front().engine->run(scene.network().view(), tightest).pairs) {
            ++pairs;
            lowered += bounds_mw.at({pair.victim, pair.interferer}) < pair.bound_mw / 10 ? 1 : 0;
        }
    }));
    CHECK(pairs > 100'000);
    CHECK(lowered > pairs / 4);
}

} // namespace rikaku::test
