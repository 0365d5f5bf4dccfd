#include "rikaku/host/runtime/sight.hpp"
#include "rikaku/host/studies/selftest/selftest.hpp"
#include "rikaku/scenarios/catalog/catalog.hpp"
#include "support/catch.hpp"
#include "support/scene.hpp"

namespace rikaku::test {
namespace {

constexpr LatLon home{35, 139};

Scene level_scene(Ground ground = {}, LatLon centre = home) {
    return {make_terrain(frame_at(centre, 4), [=](int, int) { return ground; })};
}

/// Row 0's receiver stands at `victim`, and row 1's transmitter some way from it.
void add_pair(Scene& scene, LatLon victim, double azimuth_deg, double distance_km) {
    const LatLon interferer = travel(victim, azimuth_deg, distance_km);
    scene.spec.links = {plain_link(travel(victim, 0, 3), victim), plain_link(interferer, travel(interferer, 0, 7))};
}

/// The pair from row 1 to row 0, which must be the same on all back ends.
std::optional<PairRecord> pair_of(const Scene& scene) {
    const Network network = scene.network();
    std::vector<PairRecord> found;
    const std::vector<Backend> backends = available_backends();
    for (const Backend& backend : backends) {
        std::ranges::copy_if(backend.engine->run(network.view(), every_pair).pairs, std::back_inserter(found),
                             [](const PairRecord& pair) { return pair.victim == 0 && pair.interferer == 1; });
    }
    if (found.empty()) {
        return std::nullopt;
    }
    CHECK(found.size() == backends.size());
    CHECK(found.front().kind == found.back().kind);
    CHECK_THAT(found.front().budget.interference_dbm, near(found.back().budget.interference_dbm, 0.01));
    return found.front();
}

PairRecord listed_pair(const Scene& scene) {
    const std::optional<PairRecord> pair = pair_of(scene);
    REQUIRE(pair);
    return pair.value_or(PairRecord{});
}

double friis_db(double distance_km) { return 32.448 + 20 * std::log10(11075 * distance_km); }

bool agrees_with_reference(const Scene& scene) {
    const Network network = scene.network();
    const ReferenceRun reference(scene.spec, network);
    return std::ranges::all_of(available_backends(),
                               [&](const Backend& backend) { return reference.compare(*backend.engine).passes(); });
}

} // namespace

TEST_CASE("a pair's budget equals a calculation by hand") {
    Scene scene = level_scene();
    scene.spec.propagation = {.model = model_of<FreeSpace>(), .gas = false};
    scene.spec.patterns = {Catalog::built_in().antennas.at("mic-11ghz").pattern(40).value_or(Pattern{})};
    add_pair(scene, home, 10, 10);
    scene.spec.links[0].rx.feeder_db = 2;
    scene.spec.links[1].tx.feeder_db = 1;
    CHECK_THAT(scene.network().wanted(0).level_dbm, near(30 + 80 - 2 - friis_db(3), 0.001));

    // The victim sees it 10 degrees off axis, at 32 - 25 dBi; the interferer has its back turned.
    const Budget<float> alike = listed_pair(scene).budget;
    CHECK_THAT(alike.rx_angle_deg, near(10, 0.001));
    CHECK_THAT(alike.tx_angle_deg, near(170, 0.02));
    CHECK_THAT(alike.irf_db, near(0.3, 0.15));
    CHECK_THAT(alike.interference_dbm + alike.irf_db, near(30 + 7 - 10 - 3 - friis_db(10), 0.001));

    // Both gains are already under peak - XPD, so opposite polarisation gains nothing.
    scene.spec.links[1].emission.polarization = Polarization::horizontal;
    CHECK(listed_pair(scene).budget.interference_dbm == alike.interference_dbm);
    scene.spec.pairs.xpd_db = 55;
    CHECK_THAT(listed_pair(scene).budget.interference_dbm, near(alike.interference_dbm - 5, 0.001));
    scene.spec.links[1].emission.polarization = Polarization::other;
    CHECK(listed_pair(scene).budget.interference_dbm == alike.interference_dbm);
}

TEST_CASE("a path leaves at its horizon's elevation, but one on the same route goes straight") {
    // A ridge 200 m high runs east and west, 1.5 km north of the victim.
    const GridFrame frame = frame_at(home, 0.256);
    Scene scene{make_terrain(frame, [](int, int row) { return Ground{row >= 110 && row <= 114 ? 200.0 : 0.0}; })};
    scene.spec.propagation = {.step_m = 10, .gas = false};
    add_pair(scene, home, 0, 6);
    const PairRecord beyond = listed_pair(scene);
    CHECK_THAT(beyond.budget.rx_angle_deg, near(std::atan(170 / (14 * 110.94)) / radians_per_degree, 0.05));
    CHECK(beyond.budget.loss_db > friis_db(6) + 40);
    CHECK(wanted_path_flags(scene.network(), 0) == flag::obstructed_wanted_path);
    CHECK(wanted_path_flags(scene.network(), 1) == 0);

    add_pair(scene, home, 0, 3.09);
    const PairRecord alongside = listed_pair(scene);
    CHECK(alongside.kind == PairKind::same_route);
    CHECK_THAT(alongside.budget.loss_db, near(friis_db(3.09), 0.001));
    CHECK_THAT(alongside.budget.rx_angle_deg, near(0, 0.001));
}

TEST_CASE("the scope ends exactly at its distances and its frequency offset") {
    Scene scene = level_scene();
    add_pair(scene, home, 77, 0.0999);
    CHECK(listed_pair(scene).kind == PairKind::co_sited);
    CHECK(listed_pair(scene).budget.flags == flag::co_sited_transmitter);
    add_pair(scene, home, 77, 0);
    scene.spec.pairs.same_site_m = 0;
    CHECK(listed_pair(scene).kind == PairKind::co_sited);
    add_pair(scene, home, 77, 200);
    CHECK(pair_of(scene));
    add_pair(scene, home, 77, 200.00001);
    CHECK(!pair_of(scene));

    add_pair(scene, home, 77, 20);
    scene.spec.links[1].emission.frequency_mhz = 11075 + 120;
    CHECK(pair_of(scene));
    scene.spec.links[1].emission.frequency_mhz = 11075 + 120.001;
    CHECK(!pair_of(scene));
}

TEST_CASE("a path of 100 m has the free-space loss") {
    Scene scene = level_scene();
    scene.spec.propagation.time_percent = GENERATE(50.0, 0.001);
    add_pair(scene, home, 120, 0.1);
    CHECK_THAT(listed_pair(scene).budget.loss_db, near(friis_db(0.1), 0.2));
    CHECK(listed_pair(scene).samples == 5);
}

TEST_CASE("a steep path has the free-space loss of its slant") {
    // A wall of 3,000 m, from the victim's foot to the interferer's.
    Scene scene{
        make_terrain(frame_at(home, 0.256), [](int, int row) { return Ground{600.0 * clamp(row - 128, 0, 5)}; })};
    add_pair(scene, home, 180, 0.5547);
    CHECK_THAT(listed_pair(scene).budget.loss_db, near(friis_db(std::hypot(0.5547, 3)), 0.1));
    CHECK(agrees_with_reference(scene));
}

TEST_CASE("over flat sea, loss rises with distance and ducts lower it at rare times") {
    Scene scene = level_scene({0, cell::sea});
    double nearer_db = 0;
    for (const double distance_km : {1.0, 20.0, 50.0, 100.0, 199.0}) {
        add_pair(scene, home, 200, distance_km);
        scene.spec.propagation.time_percent = 50;
        const double median_db = listed_pair(scene).budget.loss_db;
        scene.spec.propagation.time_percent = 0.001;
        const double rare_db = listed_pair(scene).budget.loss_db;
        CHECK(median_db > nearer_db);
        CHECK(rare_db < median_db - (distance_km > 60 ? 40 : 0));
        CHECK(rare_db > friis_db(distance_km) - 12.3);
        CHECK(agrees_with_reference(scene));
        nearer_db = median_db;
    }
}

TEST_CASE("ground below sea level gives what the same ground gives above it") {
    const double distance_km = GENERATE(5, 80);
    Scene low = level_scene({-400});
    Scene high = level_scene({400});
    add_pair(low, home, 300, distance_km);
    add_pair(high, home, 300, distance_km);
    CHECK_THAT(listed_pair(low).budget.loss_db, near(listed_pair(high).budget.loss_db, 0.001));
    CHECK(agrees_with_reference(low));
}

TEST_CASE("a length that is an exact multiple of the step takes exactly that many steps") {
    Scene scene = level_scene();
    const int steps = GENERATE(4, 16, 17, 32, 33, 64, 1000);
    add_pair(scene, home, 250, steps / 10.0);
    CHECK(listed_pair(scene).samples == steps + 1);
    CHECK(agrees_with_reference(scene));
}

TEST_CASE("frequencies outside P.452's range, and gaps in the terrain, are computed and flagged") {
    Scene scene = level_scene({0, cell::inland | cell::filled});
    add_pair(scene, home, 90, 150);
    CHECK(listed_pair(scene).budget.flags == flag::terrain_gap);
    scene.spec.links[0].emission.frequency_mhz = scene.spec.links[1].emission.frequency_mhz = GENERATE(60, 60000);
    CHECK(listed_pair(scene).budget.flags == (flag::terrain_gap | flag::model_out_of_range));
    CHECK(std::isfinite(listed_pair(scene).budget.interference_dbm));
}

} // namespace rikaku::test
