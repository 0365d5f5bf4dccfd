#include "rikaku/scenarios/catalog/catalog.hpp"
#include "support/catch.hpp"
#include "support/scenario_text.hpp"

namespace rikaku::test {
namespace {

double mask_dbi(const std::string& antenna, double peak_dbi, double angle_deg) {
    const std::optional<Pattern> pattern = Catalog::built_in().antennas.at(antenna).pattern(peak_dbi);
    return pattern ? pattern->gain_dbi(angle_deg) : std::nan("");
}

} // namespace

TEST_CASE("the catalogue's spectra and filters give the report's IRF table") {
    if (!has_shared_data("data/mic/irf_11ghz.csv")) {
        return;
    }
    const auto& systems = Catalog::built_in().systems;
    const std::vector<CsvRow> rows = read_csv(shared_file("data/mic/irf_11ghz.csv"));
    REQUIRE(rows.size() == 33);
    for (const CsvRow& row : rows) {
        CAPTURE(row.cells);
        CHECK_THAT(integrated_irf_db(systems.at(row.cells[0]).radio, systems.at(row.cells[1]).radio, row["offset_mhz"]),
                   near(row["printed_irf_db"], 0.15));
    }
}

TEST_CASE("the catalogue has the Japanese fixed systems with their limits") {
    const auto [name, channel_mhz, one_wave_db, all_waves_db, at_18ghz] =
        GENERATE(table<std::string, double, double, double, bool>({{"5-4psk", 5, 35, 30, false},
                                                                   {"9.5-16qam", 10, 43, 38, false},
                                                                   {"18.5-4psk", 20, 35, 30, true},
                                                                   {"18.5-16qam", 20, 43, 38, false},
                                                                   {"36.5-4psk", 40, 35, 30, false},
                                                                   {"36.5-64qam", 40, 49, 44, true},
                                                                   {"53.5-16qam", 60, 43, 38, false},
                                                                   {"72.5-8psk", 80, 41, 36, false}}));
    const auto& systems = Catalog::built_in().systems;
    CHECK(systems.contains("mic-18ghz-" + name) == at_18ghz);
    for (const char* band : {"mic-11ghz-", "mic-15ghz-", at_18ghz ? "mic-18ghz-" : "mic-11ghz-"}) {
        const SystemEntry& entry = systems.at(band + name);
        CHECK(entry.radio.channel_mhz == channel_mhz);
        CHECK(entry.radio.criterion.single == one_wave_db);
        CHECK(entry.radio.criterion.aggregate == all_waves_db);
        CHECK(!entry.origin.empty());
    }
}

TEST_CASE("the catalogue's masks have the report's values, capped at the peak gain") {
    const auto [antenna, peak_dbi, angle_deg, expected_dbi] =
        GENERATE(table<std::string, double, double, double>({{"mic-11ghz", 40, 1, 40},
                                                             {"mic-11ghz", 40, 2, 32.98},
                                                             {"mic-11ghz", 40, 10, 7},
                                                             {"mic-11ghz", 40, 48, -10},
                                                             {"mic-15ghz", 55, 0, 54.88},
                                                             {"mic-15ghz", 43, 2, 33.888},
                                                             {"mic-18ghz", 40.3, 2, 34.46},
                                                             {"mic-18ghz", 34, 10, 18.7},
                                                             {"mic-18ghz", 34, 180, 4.5},
                                                             {"mic-18ghz", 40.4, 2, 34.38},
                                                             {"mic-18ghz", 44, 10, 14.4},
                                                             {"mic-18ghz", 44, 40, 2.4},
                                                             {"mic-18ghz", 44, 70, -0.714},
                                                             {"mic-18ghz", 44, 120, -6},
                                                             {"omni", 3, 77, 3}}));
    CHECK_THAT(mask_dbi(antenna, peak_dbi, angle_deg), near(expected_dbi, 1e-9));
}

TEST_CASE("a scenario may define its own systems and antennas") {
    const Folder folder;
    folder.write("dish.csv", "angle_deg,gain_dbi,cross_dbi\n0,40,10\n10,0,-10\n180,-20,-30\n");
    const std::string own = R"(
[[system]]
name = "mine"
like = "mic-11ghz-5-4psk"
aggregate_limit = 21
[[system.irf]]
unwanted = "later"
points = [[0, 2], [10, 42]]
[[system]]
name = "later"
channel_mhz = 10
spectrum = [[5, 0], [6, -40]]
filter = [[5, 0], [6, -60]]
criterion = "level"
single_limit = -150
aggregate_limit = -145
[[antenna]]
name = "sector"
relative = true
points = [[30, 0], [90, -30]]
)";
    const std::string row = replaced(replaced(link_row, "f699", "dish.csv"), ",mic-11ghz,", ",sector,");
    const std::string system = "mic-11ghz-36.5-64qam";
    const NetworkSpec spec =
        read_texts(flat_scenario + own,
                   link_header + replaced(row, system, "mine") + replaced(replaced(row, system, "later"), "A,", "B,"),
                   {}, folder)
            .network;
    CHECK(spec.systems[0].criterion.single == 35);
    CHECK(spec.systems[0].criterion.aggregate == 21);
    CHECK(irf_db(spec.systems, 0, 1, -5) == 22);
    CHECK(irf_db(spec.systems, 1, 0, 0) < 0.1);
    CHECK(spec.systems[1].criterion.kind == Criterion::Kind::level_per_mhz);

    const Pattern& sector = spec.patterns[spec.links[0].tx.pattern];
    CHECK(std::vector{sector.gain_dbi(10), sector.gain_dbi(60), sector.gain_dbi(150)} ==
          std::vector<double>{40, 25, 10});
    const Pattern& dish = spec.patterns[spec.links[0].rx.pattern];
    CHECK(std::vector{dish.gain_dbi(0), dish.gain_dbi(5), curve_gain_dbi(dish.cross.data(), 2, 5.0)} ==
          std::vector<double>{38, 20, 0});
}

TEST_CASE("a wrong system, antenna or pattern file is refused") {
    const auto [text, message] = GENERATE(table<std::string, std::string>({
        {"[[system]]\nname = \"x\"\nlike = \"generic\"\n[[system]]\nname = \"x\"\nlike = \"generic\"\n",
         "s.toml:8: system.name = \"x\" is already taken"},
        {"[[system]]\nname = \"x\"\n", "s.toml:4: system.spectrum is missing"},
        {"[[system]]\nname = \"x\"\nlike = \"generic\"\ncriterion = \"c/i\"\n", "system.single_limit is missing"},
        {"[[system]]\nname = \"x\"\nlike = \"generic\"\nfilter = [[5, 0], [4, -3]]\n",
         "s.toml:7: system.filter is wrong at point 2"},
        {"[[system]]\nname = \"x\"\nlike = \"generic\"\nirf = [{unwanted = \"y\", points = [[0, 1]]}]\n",
         "\"y\" is not a known system"},
        {"[[antenna]]\nname = \"x\"\n", "antenna.points is missing"},
        {"[[antenna]]\nname = \"x\"\npoints = []\n", "antenna.points is wrong at point 1"},
        {"[[antenna]]\nname = \"x\"\npieces = [{to_deg = 90, dbi = 3}]\n", "antenna.pieces must go on to 180 degrees"},
    }));
    CHECK_THROWS_WITH(read_texts(flat_scenario + text), contains(message));
}

TEST_CASE("a pattern file must run from 0 to 180 degrees in order") {
    const auto [rows, message] = GENERATE(
        table<std::string, std::string>({{"0,40\n90,0\n", "dish.csv: the pattern must run from 0 to 180"},
                                         {"0,40\n90,0\n80,0\n", "dish.csv:4: angle_deg \"80\" is less than"}}));
    const Folder folder;
    folder.write("dish.csv", "angle_deg,gain_dbi\n" + rows);
    CHECK_THROWS_WITH(read_texts(flat_scenario, link_header + replaced(link_row, "f699", "dish.csv"), {}, folder),
                      contains(message));
}

} // namespace rikaku::test
