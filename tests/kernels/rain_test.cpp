#include "rikaku/kernels/base/random.hpp"
#include "rikaku/kernels/models/common/rain.hpp"
#include "rikaku/kernels/radio/rain_margin.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/property.hpp"

namespace rikaku::test {

TEST_CASE("rain attenuation meets the ITU's P.838 cases") {
    if (!has_shared_data("data/itu/p838_validation.csv")) {
        return;
    }
    const std::vector<CsvRow> rows = read_csv(shared_file("data/itu/p838_validation.csv"));
    REQUIRE(rows.size() == 64);
    for (const CsvRow& row : rows) {
        CAPTURE(row.cells);
        const RainCoefficients rain = rain_coefficients(row["f_ghz"], row["elevation_deg"], row["tilt_deg"]);
        CHECK_THAT(rain.k, near(row["k"], 1e-8));
        CHECK_THAT(rain.alpha, near(row["alpha"], 1e-8));
        CHECK_THAT(rain.db_per_km(row["rain_mm_h"]), near(row["gamma_db_km"], 1e-7));
    }
}

TEST_CASE("the outage at a fade's depth is that fade's share of the year") {
    CHECK(rc::check([] {
        Random random(any_seed());
        const double ghz = random.between(2, 100);
        const RainFade fade(ghz, random.between(0.1, 60), rain_coefficients(ghz, 0, random.between(0, 90)),
                            random.between(1, 150));
        const double percent = exp10(random.between(-2.999, -0.001));
        const Outage outage = fade.outage(fade.depth_db(percent));
        RC_ASSERT(abs(outage.percent / percent - 1) < 1e-9);
        RC_ASSERT(outage.range == Outage::Range::within);
        const double margin_db = random.between(-10, 100);
        RC_ASSERT(fade.outage(margin_db).percent >= fade.outage(margin_db + random.between(0, 20)).percent);
    }));
}

TEST_CASE("no rain, no margin and a vast margin give bounded outages") {
    const RainCoefficients coefficients = rain_coefficients(11, 0, 90);
    const RainFade dry(11, 10, coefficients, 0);
    const RainFade wet(11, 10, coefficients, 60);
    CHECK(dry.depth_db(0.01) == 0);
    CHECK(dry.outage(0).percent == 0);
    CHECK(dry.outage(-0.1).percent == 100);
    CHECK(wet.outage(0).percent == 100);
    CHECK(wet.outage(-infinity).percent == 100);
    CHECK(wet.outage(1e-6).percent == 100);
    CHECK(wet.outage(1).range == Outage::Range::above);
    CHECK(wet.outage(500).percent == 0.001);
    CHECK(wet.outage(500).range == Outage::Range::below);
}

TEST_CASE("at the rain margin, noise and interference just use up the required C/N") {
    CHECK(rc::check([] {
        Random random(any_seed());
        const Threshold threshold{random.between(-110, -90), random.between(10, 26)};
        const double wanted_dbm = random.between(-90, -30);
        const ClearAirLevels levels{wanted_dbm, from_db(wanted_dbm - random.between(33, 60)),
                                    from_db(wanted_dbm - random.between(43, 70))};
        RainRules rules{.fixed_cn_db = 40};
        if (random.below(2) == 0) {
            rules.differential_db = 10;
        }
        const double fade = from_db(rain_margin_db(threshold, rules, levels));
        const double faded_mw = from_db(wanted_dbm) / fade;
        const double others_mw = rules.differential_db ? levels.other_routes_mw * 10 / fade : levels.other_routes_mw;
        const double all_mw = from_db(threshold.noise_dbm) + faded_mw / 1e4 + levels.same_route_mw / fade + others_mw;
        RC_ASSERT(abs(to_db(faded_mw / all_mw) - threshold.required_cn_db) < 1e-9);
    }));
    CHECK(rain_margin_db({-93, 26}, {}, {-40, from_db(-60), 0}) == -infinity);
}

} // namespace rikaku::test
