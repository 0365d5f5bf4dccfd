#include "rikaku/kernels/base/random.hpp"
#include "rikaku/kernels/radio/reference_patterns.hpp"
#include "rikaku/kernels/radio/system.hpp"
#include "support/catch.hpp"
#include "support/property.hpp"

namespace rikaku::test {
namespace {

RadioSystem brick_wall(double width_mhz) {
    const OffsetCurve curve{{width_mhz / 2, 0}, {width_mhz / 2, -200}};
    return {.channel_mhz = width_mhz,
            .occupied_mhz = width_mhz,
            .noise_bandwidth_mhz = width_mhz,
            .spectrum = curve,
            .filter = curve};
}

OffsetCurve random_mask(Random& random) {
    OffsetCurve curve{{random.between(1, 30), 0}};
    for (int corner = random.below(4); corner >= 0; --corner) {
        curve.push_back({curve.back().offset_mhz + random.between(0.5, 30), curve.back().db - random.between(0, 30)});
    }
    return curve;
}

} // namespace

TEST_CASE("the IRF of brick walls is their overlap") {
    CHECK_THAT(integrated_irf_db(brick_wall(10), brick_wall(10), 0), near(0, 1e-9));
    CHECK_THAT(integrated_irf_db(brick_wall(10), brick_wall(40), 0), near(6.0206, 1e-4));
    CHECK_THAT(integrated_irf_db(brick_wall(10), brick_wall(10), -9), near(10, 1e-9));
}

TEST_CASE("against a peak level, the IRF leaves the interferer's worst megahertz") {
    RadioSystem victim = brick_wall(8000);
    victim.criterion.kind = Criterion::Kind::peak_per_mhz;
    CHECK_THAT(integrated_irf_db(victim, brick_wall(1000), 2500), near(30, 1e-6));
    CHECK_THAT(integrated_irf_db(victim, brick_wall(1000), 4499.5), near(33.0103, 1e-4));
    CHECK_THAT(integrated_irf_db(victim, brick_wall(0.1), 100), near(0, 1e-6));
}

TEST_CASE("the IRF's closed form equals a fine numerical integral") {
    CHECK(rc::check([] {
        Random random(any_seed());
        const RadioSystem radio{.channel_mhz = 40, .spectrum = random_mask(random), .filter = random_mask(random)};
        const double offset_mhz = random.between(-150, 150);
        double sent = 0;
        double within_mask = 0;
        double received = 0;
        for (int i = 0; i < 40000; ++i) {
            const double f = -400 + 0.02 * (i + 0.5);
            sent += from_db(level_db(radio.spectrum, f));
            within_mask +=
                abs(f) < max(20.0, radio.spectrum.back().offset_mhz) ? from_db(level_db(radio.spectrum, f)) : 0;
            received += from_db(level_db(radio.spectrum, f - offset_mhz) + level_db(radio.filter, f));
        }
        sent = min(sent, 1.01 * within_mask); // The floor takes at most 1 % of the power.
        RC_ASSERT(abs(integrated_irf_db(radio, radio, offset_mhz) - to_db(sent / received)) < 0.02);
    }));
}

TEST_CASE("each kind of criterion becomes a level") {
    RadioSystem radio{.channel_mhz = 12, .occupied_mhz = 10, .noise_bandwidth_mhz = 10, .noise_figure_db = 4};
    radio.criterion = {Criterion::Kind::carrier_ratio, 49, 44};
    CHECK(interference_limits(radio, -40).single_dbm == -89);
    CHECK(interference_limits(radio, -40).aggregate_dbm == -84);
    radio.criterion = {Criterion::Kind::noise_ratio, -13, -10};
    CHECK_THAT(interference_limits(radio, 0).aggregate_dbm,
               near(10 * std::log10(1.380649e-23 * 290 * 10e6 * 1000) + 4 - 10, 1e-3));
    radio.criterion = {Criterion::Kind::level_per_mhz, -197.4, -190};
    CHECK_THAT(interference_limits(radio, 0).single_dbm, near(-187.4, 1e-9));
}

TEST_CASE("F.699 has the Recommendation's values for a large and a small dish") {
    const Pattern large{53.7, f699_curve(53.7)}; // 199.5 wavelengths across.
    CHECK_THAT(large.gain_dbi(0.2), near(49.72, 0.01));
    CHECK_THAT(large.gain_dbi(0.5), near(36.5, 0.01));
    CHECK_THAT(large.gain_dbi(10), near(7, 0.01));
    CHECK_THAT(large.gain_dbi(100), near(-10, 0.01));
    const Pattern small{37.7, f699_curve(37.7)}; // 31.6 wavelengths.
    CHECK_THAT(small.gain_dbi(1), near(35.2, 0.01));
    CHECK_THAT(small.gain_dbi(3), near(24.5, 0.01));
    CHECK_THAT(small.gain_dbi(10), near(12, 0.01));
    CHECK_THAT(small.gain_dbi(180), near(-5, 0.01));
}

TEST_CASE("the former 18 GHz mask has the report's values") {
    const Pattern low{38.4, former_mic_18ghz_curve(38.4)}; // log D = 1.5
    CHECK_THAT(low.gain_dbi(1), near(36.2, 0.01));
    CHECK_THAT(low.gain_dbi(3.5), near(24.5, 0.01));
    CHECK_THAT(low.gain_dbi(10), near(17, 0.01));
    CHECK_THAT(low.gain_dbi(55), near(3, 0.01));
    CHECK_THAT(low.gain_dbi(79.1), near(0, 0.01));
    CHECK_THAT(low.gain_dbi(120), near(-5, 0.01));
    const Pattern high{44.4, former_mic_18ghz_curve(44.4)}; // log D = 1.8
    CHECK_THAT(high.gain_dbi(10), near(11.84, 0.01));
    CHECK_THAT(high.gain_dbi(35), near(1.03, 0.01));
    CHECK_THAT(high.gain_dbi(60.808), near(-0.79, 0.01));
    CHECK_THAT(high.gain_dbi(120), near(-8, 0.01));
}

} // namespace rikaku::test
