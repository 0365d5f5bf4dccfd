#include "rikaku/kernels/base/random.hpp"
#include "rikaku/kernels/grid/track.hpp"
#include "support/catch.hpp"
#include "support/property.hpp"
#include "support/scene.hpp"

#include <GeographicLib/Geodesic.hpp>
namespace rikaku::test {
namespace {

double metres_between(LatLon a, LatLon b) {
    double metres = 0;
    GeographicLib::Geodesic::WGS84().Inverse(a.lat_deg, a.lon_deg, b.lat_deg, b.lon_deg, metres);
    return metres;
}

} // namespace

TEST_CASE("geodesics and float tracks follow GeographicLib") {
    CHECK(rc::check([] {
        Random random(any_seed());
        const LatLon from{random.between(-80, 80), random.between(-180, 180)};
        const double azimuth_deg = random.between(0, 360);
        const double distance_km = random.below(2) == 0 ? 200 : exp10(random.between(-3, 2.3));
        const LatLon to = travel(from, azimuth_deg, distance_km);
        const Site start = make_site(from);
        const Site end = make_site({to.lat_deg, unwrap_lon(to.lon_deg, from.lon_deg)});
        const Geodesic line = geodesic_between(start, end);
        RC_ASSERT(abs(line.distance_km - distance_km) < 1e-6);
        RC_ASSERT(abs(line.from_start.east - std::sin(azimuth_deg * radians_per_degree)) < 1e-6);
        RC_ASSERT(abs(line.from_start.north - std::cos(azimuth_deg * radians_per_degree)) < 1e-6);
        RC_ASSERT(metres_between(midpoint_of(start, end, line), travel(from, azimuth_deg, distance_km / 2)) < 50);

        // A world-wide grid of arc seconds, whose indices a float could not hold finely enough.
        const GridFrame frame{{90, -200}, 3600, 3600};
        const Track track = make_track(frame, start, end, line, 16);
        for (int step = 0; step <= 16; ++step) {
            const float share = float(step) / 16;
            const LatLon place = frame.place_of(track.column.origin + double(track.column.offset_at(share)),
                                                track.row.origin + double(track.row.offset_at(share)));
            RC_ASSERT(metres_between(place, travel(from, azimuth_deg, distance_km * share)) < 1);
        }
    }));
}

TEST_CASE("a path has at least four intervals, and an exact multiple of the step gets no extra one") {
    CHECK(interval_count(0.1, 100) == 4);
    CHECK(interval_count(5, 100) == 50);
    CHECK(interval_count(5 + 1e-10, 100) == 50);
    CHECK(interval_count(5.001, 100) == 51);
}

TEST_CASE("small and large angles between directions keep their digits in float") {
    const double angle_deg = GENERATE(0.01, 2.5, 90.0, 179.99);
    CHECK_THAT(angle_between_deg(direction_of(bearing_of(33), 0.0F), direction_of(bearing_of(33 + angle_deg), 0.0F)),
               near(angle_deg, 5e-5));
}

} // namespace rikaku::test
