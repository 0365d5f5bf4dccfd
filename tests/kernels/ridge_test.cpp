#include "rikaku/kernels/models/models.hpp"
#include "rikaku/kernels/profile/listed_profile.hpp"
#include "support/catch.hpp"

#include <functional>

namespace rikaku::test {
namespace {

struct RidgePath {
    double distance_km;
    double tx_m;
    double rx_m;
    double frequency_ghz;
    std::function<double(double x_km)> ground_m;

    double loss_db(double step_km, int max_ridges) const {
        std::vector<ListedProfile::Entry> entries;
        for (int i = 0; i <= std::lround(distance_km / step_km); ++i) {
            entries.push_back({i * step_km, ground_m(i * step_km)});
        }
        const PathEnds<double> ends{distance_km, tx_m, rx_m, tx_m, rx_m, ridge_radius_km};
        return scan_ridges(ListedProfile(entries), ends, 0.299792458 / frequency_ghz, max_ridges).ridge_loss_db;
    }
};

double spike(double x_km, double at_km, double height_m) { return abs(x_km - at_km) < 1e-6 ? height_m : 0; }
double hill(double x_km, double at_km, double height_m) { return height_m * std::exp(-square((x_km - at_km) / 1.5)); }

} // namespace

TEST_CASE("the knife edge has the values of ITU-R P.526") {
    CHECK(knife_edge_loss_db(-0.8) == 0);
    CHECK_THAT(knife_edge_loss_db(0.0), near(6.0, 0.05));
    CHECK_THAT(knife_edge_loss_db(100.0), near(12.95 + 40, 0.05));
}

TEST_CASE("the ridge model repeats the two-ridge worksheet") {
    const RidgePath path{84, 49, 95.1, 23.6, [](double x) { return spike(x, 9, 345) + spike(x, 71.5, 490); }};
    CHECK_THAT(path.loss_db(0.5, 2), near(44.74 + 46.90, 0.2));
    CHECK_THAT(path.loss_db(0.5, 2) + clear_loss_db(make_carrier(23.6, {}, false), 84.0), near(250.02, 0.2));
    CHECK(path.loss_db(0.5, 3) == path.loss_db(0.5, 2));
}

TEST_CASE("a clear path takes the knife edge of its worst point") {
    // At mid-path the Earth bulges 1.47 m, so this top grazes the ray.
    CHECK_THAT((RidgePath{10, 50, 50, 11, [](double x) { return spike(x, 5, 48.528); }}.loss_db(0.1, 2)),
               near(6.03, 0.01));
    CHECK(RidgePath{10, 50, 50, 11, [](double) { return 0; }}.loss_db(0.1, 2) == 0);
}

TEST_CASE("one rounded hill is one ridge, however finely it is sampled") {
    const RidgePath path{20, 20, 20, GENERATE(0.16, 11.0), [](double x) { return hill(x, 10, 300); }};
    const double above_ray_m = 300 + 500 * 100 / ridge_radius_km - 20;
    const double one_edge_db = knife_edge_loss_db(above_ray_m * sqrt(2 * path.frequency_ghz / 0.2998 * (2 / 10e3)));
    for (const double step_km : {0.5, 0.1, 0.02, 0.005}) {
        CHECK_THAT(path.loss_db(step_km, 3), near(one_edge_db, 0.01));
    }
}

TEST_CASE("the loss over several hills settles as the step shrinks") {
    const RidgePath path{40, 20, 20, 11,
                         [](double x) { return hill(x, 7.13, 300) + hill(x, 19.37, 420) + hill(x, 31.71, 330); }};
    for (const int ridges : {1, 2, 3}) {
        const double finest_db = path.loss_db(0.002, ridges);
        CHECK_THAT(path.loss_db(0.1, ridges), near(finest_db, 0.3));
        CHECK_THAT(path.loss_db(0.01, ridges), near(finest_db, 0.03));
        CHECK(finest_db > (ridges == 1 ? 40 : path.loss_db(0.002, ridges - 1) + 15));
    }
}

} // namespace rikaku::test
