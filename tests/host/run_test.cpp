#include "rikaku/host/runtime/study_options.hpp"
#include "rikaku/host/studies/run/run.hpp"
#include "support/catch.hpp"
#include "support/scenario_text.hpp"

#include <fmt/format.h>

namespace rikaku::test {
namespace {

RunResult run_on(const std::string& backend, const fs::path& scenario, bool exhaustive) {
    return run_scenario(scenario, std::nullopt, {.backend = backend, .exhaustive = exhaustive});
}

/// A grid of links over hills, around a meridian, on two rasters that meet there.
RunResult run_around(double lon_deg, const std::string& backend) {
    const Folder folder;
    const auto hills = [=](double x, double lat) {
        return 300 + 250 * std::sin(23 * (unwrap_lon(x, lon_deg) - lon_deg)) * std::cos(17 * lat);
    };
    folder.write("dem/west.tif", degree_raster(-17, lon_deg - 1, 1, hills));
    folder.write("dem/east.tif", degree_raster(-17, unwrap_lon(lon_deg, 0), 1, hills));
    std::string table = link_header;
    for (int i = 0; i < 40; ++i) {
        const double lat = -16.9 + 0.019 * i;
        const double lon = lon_deg - 0.4 + 0.02 * (i * 17 % 40);
        table += fmt::format(
            "L{},{:.4f},{:.4f},40,{:.4f},{:.4f},40,11075,H,20,mic-11ghz-36.5-64qam,mic-11ghz,40,1,mic-11ghz,40,1\n", i,
            lat, unwrap_lon(lon, 0), lat + 0.03, unwrap_lon(lon + 0.05, 0));
    }
    folder.write("links.csv", table);
    return run_on(backend, folder.write("s.toml", replaced(flat_scenario, "flat", "dem")), true);
}

} // namespace

TEST_CASE("central-2k's exhaustive margins equal an independent calculation") {
    if (!has_shared_data("scenarios")) {
        return;
    }
    const RunResult result = run_on(GENERATE("cpu", "emulated"), shared_file("scenarios/central-2k.toml"), true);
    const std::vector<CsvRow> expected = read_csv(shared_file("scenarios/central-2k.expected.csv"));
    REQUIRE(expected.size() == 400);
    int within = 0;
    for (const CsvRow& row : expected) {
        const auto receiver = std::ranges::find(result.receivers, row.cells[0], &ReceiverResult::id);
        REQUIRE(receiver != result.receivers.end());
        CHECK_THAT(receiver->wanted_dbm, near(row["wanted_dbm"], 0.01));
        within += abs(receiver->margin_db - row["margin_db"]) <= 0.1 ? 1 : 0;
    }
    CHECK(within >= 396);
    CHECK(result.stats.pairs_evaluated == result.stats.pairs_in_scope);
}

TEST_CASE("on all Japan's terrain, skipping keeps every verdict and evaluates few pairs") {
    if (!has_shared_data("scenarios")) {
        return;
    }
    const RunResult quick = run_on("cpu", shared_file("scenarios/japan-10k.toml"), false);
    const RunResult all = run_on("cpu", shared_file("scenarios/japan-10k.toml"), true);
    REQUIRE(quick.receivers.size() == 10000);
    for (std::size_t row = 0; row < quick.receivers.size(); ++row) {
        REQUIRE(all.receivers[row].margin_db <= quick.receivers[row].margin_db);
        REQUIRE(all.receivers[row].margin_db >= quick.receivers[row].margin_floor_db);
        REQUIRE(all.receivers[row].fails() == quick.receivers[row].fails());
    }
    CHECK(quick.pairs.size() == all.pairs.size());
    CHECK(quick.stats.pairs_in_scope == all.stats.pairs_evaluated);
    CHECK(quick.stats.pairs_evaluated * 20 < all.stats.pairs_evaluated);
    CHECK(all.stats.paths_over_gaps == 0);
}

TEST_CASE("a scene across longitude 0 or 180 gives what it gives anywhere else") {
    const std::string backend = GENERATE("cpu", "emulated");
    const RunResult plain = run_around(100, backend);
    const RunResult across = run_around(GENERATE(0, 180), backend);
    CHECK(across.stats.pairs_in_scope == plain.stats.pairs_in_scope);
    CHECK(across.stats.pairs_in_scope > 1500);
    CHECK(across.stats.paths_over_gaps == 0);
    CHECK(across.overview.frame.columns < 100);
    for (std::size_t row = 0; row < plain.receivers.size(); ++row) {
        CHECK_THAT(across.receivers[row].margin_db, near(plain.receivers[row].margin_db, 0.01));
    }
}

TEST_CASE("margins and separations at a protected station follow from free space") {
    const Folder folder;
    // Two transmitters of 0 dBm EIRP on the equator, 0.1 and 0.2 degrees from the station.
    const std::string row = "{},0,{},20,0.1,{},20,10000,V,0,narrow,omni,0,0,omni,0,0\n";
    folder.write("links.csv", link_header + fmt::format(fmt::runtime(row), "near", 10.1, 10.1) +
                                  fmt::format(fmt::runtime(row), "far", 9.8, 9.8));
    const fs::path scenario = folder.write("s.toml", flat_scenario + narrow_system + R"(
[propagation]
model = "free-space"
gas = false
[[protected]]
id = "telescope"
lat = 0
lon = 10
height_m = 20
frequency_mhz = 10000
system = "narrow"
)");
    const RunResult result = run_on("cpu", scenario, false);
    const ReceiverResult& station = result.receivers.at(2);
    const double near_dbm = -(112.448 + 20 * std::log10(11.13195));
    CHECK_THAT(station.interference_dbm, near(near_dbm + 10 * std::log10(1.25), 0.001));
    CHECK_THAT(station.margin_db, near(-135 - near_dbm - 10 * std::log10(1.25), 0.001));
    CHECK_THAT(station.single_margin_db, near(-140 - near_dbm, 0.001));
    CHECK(station.strongest_interferer == 0);
    CHECK(std::ranges::count(result.pairs, 2, &PairResult::victim) == 2);
    for (const PairResult& pair : result.pairs) {
        CHECK_THAT(pair.separation_km, near(std::pow(10, (140 - 112.448) / 20), 0.002));
    }
}

TEST_CASE("a raster of one refractivity gives what that number gives") {
    const Folder folder;
    folder.write("dn.tif", degree_raster(34, 138, 3, [](double, double) { return 70; }));
    folder.write("n0.tif", degree_raster(34, 138, 3, [](double, double) { return 380; }));
    folder.write("links.csv", link_header + link_row + replaced(replaced(link_row, "A,", "B,"), ",35.", ",36."));
    const auto margin_db = [&](const std::string& settings) {
        return run_on("emulated", folder.write("s.toml", flat_scenario + "[propagation]\n" + settings), true)
            .receivers[0]
            .margin_db;
    };
    CHECK(margin_db("delta_n = \"dn.tif\"\nn0 = \"n0.tif\"\n") == margin_db("delta_n = 70\nn0 = 380\n"));
    CHECK(margin_db("delta_n = 70\nn0 = 380\n") < margin_db("") - 5);
}

} // namespace rikaku::test
