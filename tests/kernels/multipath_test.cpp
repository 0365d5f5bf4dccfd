#include "rikaku/kernels/base/random.hpp"
#include "rikaku/kernels/models/common/p530_multipath.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"
#include "support/property.hpp"

namespace rikaku::test {

TEST_CASE("multipath fading meets the cases of P.530-18") {
    if (!has_shared_data("data/itu/p530_multipath.csv")) {
        return;
    }
    const std::vector<CsvRow> rows = read_csv(shared_file("data/itu/p530_multipath.csv"));
    REQUIRE(rows.size() > 20);
    for (const CsvRow& row : rows) {
        CAPTURE(row.cells);
        const MultipathFade fade({std::log10(row["k"]), row["dn75_n_units"], row["d_km"], row["f_ghz"], row["he_m"],
                                  row["hr_m"], row["terrain_m"]});
        CHECK_THAT(fade.occurrence_percent() / row["p0_percent"], near(1, 1e-6));
        CHECK_THAT(fade.outage_percent(row["fade_db"]) / row["worst_month_percent"], near(1, 1e-6));
    }
}

TEST_CASE("a multipath outage is a share of the time, and falls with the margin within the method's range") {
    CHECK(rc::check([] {
        Random random(any_seed());
        const MultipathFade fade({random.between(-12, -1), random.between(0, 200), exp10(random.between(-3, 3)),
                                  exp10(random.between(-1.5, 2.5)), random.between(0, 3000), random.between(0, 3000),
                                  random.between(-400, 4000)});
        const double margin_db = random.between(0, 60);
        const double percent = fade.outage_percent(margin_db);
        RC_ASSERT(percent >= 0 && percent <= 100);
        RC_ASSERT(!fade.is_in_range() || fade.outage_percent(margin_db + 1) <= percent);
    }));
}

TEST_CASE("a path outside the multipath method's range is flagged") {
    const auto is_in_range = [](double km, double ghz) {
        return MultipathFade({-4.3, 40, km, ghz, 100, 100, 0}).is_in_range();
    };
    CHECK(is_in_range(30, 7));
    CHECK_FALSE(is_in_range(30, 0.4));
    CHECK_FALSE(is_in_range(3, 80));
    CHECK_FALSE(is_in_range(200, 7));
}

} // namespace rikaku::test
