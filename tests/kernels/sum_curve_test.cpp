#include "rikaku/kernels/base/random.hpp"
#include "rikaku/kernels/geodesy/travel.hpp"
#include "rikaku/kernels/sharing/sum_curve.hpp"
#include "support/catch.hpp"
#include "support/property.hpp"

#include <GeographicLib/Geodesic.hpp>

namespace rikaku::test {
namespace {

/// The least count that is exceeded for no more than that share, if `chance(count)` gives the distribution.
template <class Chance>
int count_exceeded_for(double share, const Chance& chance) {
    int count = 0;
    double above = 1 - chance(0);
    while (above > share) {
        above -= chance(++count);
    }
    return count;
}

double log_factorial(int count) {
    double sum = 0;
    for (int factor = 2; factor <= count; ++factor) {
        sum += std::log(factor);
    }
    return sum;
}

} // namespace

TEST_CASE("equal scattered devices follow Poisson's law, down to one in a million") {
    REQUIRE(rc::check([] {
        Random random(any_seed());
        const double mean = exp10(random.between(0, 3));
        const double share = exp10(random.between(-6, -0.3));
        const int bin = 400 + random.below(400);
        Histogram devices(level::bin_count);
        devices[bin] = mean;
        const int count =
            count_exceeded_for(share, [&](int k) { return std::exp(k * std::log(mean) - mean - log_factorial(k)); });
        // A bin's devices are spread over its width.
        RC_ASSERT(abs(SumCurve(devices, {}).level_db(share) - level::db_of(bin) - to_db(count)) < 0.15);
    }));
}

TEST_CASE("equal known stations follow the binomial law") {
    REQUIRE(rc::check([] {
        Random random(any_seed());
        const int stations = 5 + random.below(300);
        const double on = random.between(0.2, 0.95);
        const double share = exp10(random.between(-6, -0.4));
        const double power = exp10(random.between(-5, 5));
        const StationPower one({{0, 1 - on}, {power, on}});
        const std::vector<const StationPower*> all(stations, &one);
        const int count = count_exceeded_for(share, [&](int k) {
            return std::exp(log_factorial(stations) - log_factorial(k) - log_factorial(stations - k) +
                            k * std::log(on) + (stations - k) * std::log(1 - on));
        });
        const double over_db = SumCurve(Histogram(level::bin_count), all).level_db(share) - to_db(count * power);
        // Where the curve errs, it errs to the safe side.
        RC_ASSERT(over_db > -0.1);
        RC_ASSERT(over_db < 0.5);
    }));
}

TEST_CASE("a site on a bearing is where GeographicLib puts it") {
    REQUIRE(rc::check([] {
        Random random(any_seed());
        const LatLon start{random.between(-80, 80), random.between(-180, 180)};
        const double azimuth_deg = random.between(0, 360);
        const double turn_deg = random.between(-180, 180);
        const double km = random.between(0.001, 200);
        const Site found =
            site_towards(make_site(start), turned(bearing_of(azimuth_deg), turn_deg * radians_per_degree), km);
        LatLon expected;
        GeographicLib::Geodesic::WGS84().Direct(start.lat_deg, start.lon_deg, azimuth_deg + turn_deg, 1000 * km,
                                                expected.lat_deg, expected.lon_deg);
        RC_ASSERT(geodesic_between(found, make_site(expected)).distance_km < 0.001);
        RC_ASSERT(geodesic_between(found, make_site(found.place)).distance_km < 1e-6);
    }));
}

} // namespace rikaku::test
