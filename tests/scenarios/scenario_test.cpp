#include "support/catch.hpp"
#include "support/scenario_text.hpp"

namespace rikaku::test {
namespace {

const std::string station =
    "[[protected]]\nid = \"site\"\nlat = 35.9\nlon = 138.5\nheight_m = 20\nfrequency_mhz = 11075\n"
    "system = \"mic-11ghz-36.5-64qam\"\nwanted_dbm = -45\n";

Scenario with_overrides(const std::vector<std::string>& overrides) {
    return read_texts(flat_scenario + station, link_header + link_row, overrides);
}

} // namespace

TEST_CASE("a scenario has the documented defaults") {
    const Scenario scenario = read_texts(flat_scenario);
    const auto& [model, time_percent, step_m, own, air, gas] = scenario.network.propagation;
    const PairSettings& pairs = scenario.network.pairs;
    CHECK(model == model_of<P452>());
    CHECK(gas);
    CHECK(!pairs.max_offset_mhz);
    CHECK(scenario.terrain.zones == Zones::automatic);
    CHECK(std::vector<double>{time_percent, step_m, double(own.of<Ridge>().max_ridges), air.temperature_c,
                              air.dry_pressure_hpa, air.water_vapour_g_m3, scenario.delta_n.constant,
                              scenario.n0.constant, pairs.max_distance_km, pairs.same_site_m, pairs.xpd_db,
                              pairs.tolerance_db, pairs.margin_cap_db} ==
          std::vector<double>{50, 100, 2, 15, 1013.25, 7.5, 45, 325, 200, 100, 30, 0.05, 20});
}

TEST_CASE("each fault of a scenario is named with its line") {
    const auto [text, message] = GENERATE(table<std::string, std::string>({
        {"step = 30\n", R"(s.toml:4: unknown key "terrain.step"; did you mean "step_m"?)"},
        {"[propogation]\n", R"(s.toml:4: unknown key "propogation"; did you mean "propagation"?)"},
        {"[propagation]\ntime_percent = 80\n", "s.toml:5: propagation.time_percent = 80 is out of range"},
        {"[propagation]\ntime_percent = nan\n", "s.toml:5: propagation.time_percent = nan is out of range"},
        {"[propagation]\nmodel = \"p425\"\n",
         R"(s.toml:5: propagation.model = "p425" is not known; did you mean "p452"?)"},
        {"[propagation]\ngas = 1\n", "s.toml:5: propagation.gas = 1 must be true or false"},
        {"[pairs]\nxpd_db = \"30\"\n", "s.toml:5: pairs.xpd_db = \"30\" must be a number"},
        {"[pairs]\nxpd_db = true\n", "s.toml:5: pairs.xpd_db must be a number"},
        {"clutter = \"trees.tif\"\n", "s.toml:4: terrain.clutter = \"trees.tif\" finds no raster file"},
        {"step_m = = 3\n", "s.toml:4: this is not valid TOML"},
        {"[protected]\n", "s.toml:4: protected must be a list of tables"},
        {"[[channel_plan]]\nfirst_mhz = 10715\n", "s.toml:4: channel_plan.spacing_mhz is missing"},
        {replaced(station, "wanted_dbm = -45\n", ""), "s.toml:4: protected.wanted_dbm is missing"},
        {replaced(station, "\"site\"", "\"A\""), "s.toml:4: protected.id = \"A\" is a duplicate of line 2 of"},
        {station + station, "s.toml:12: protected.id = \"site\" is a duplicate of line 4"},
        {replaced(replaced(station, "35.9", "138.4"), "138.5", "35.9"),
         "s.toml:6: protected.lat = 138.4 cannot be a latitude"},
        {station + "antenna = \"f699\"\ngain_dbi = 40\n", "s.toml:4: protected.azimuth_deg is missing"},
    }));
    CHECK_THROWS_WITH(read_texts(flat_scenario + text), contains(message));
}

TEST_CASE("a scenario must name its terrain, and files that exist") {
    CHECK_THROWS_WITH(read_texts("links = \"links.csv\"\n"), contains("terrain.path is missing"));
    CHECK_THROWS_WITH(read_texts(replaced(flat_scenario, "links.csv", "gone.csv")),
                      contains("s.toml:1: links = \"gone.csv\" finds no file"));
}

TEST_CASE("overrides replace settings, and a wrong one is named") {
    const Scenario scenario = with_overrides({"propagation.model=ridge", "pairs.max_offset_mhz=80",
                                              "propagation.gas=false", "protected.0.height_m=33", "name=Mine, too"});
    CHECK(scenario.network.propagation.model == model_of<Ridge>());
    CHECK(scenario.network.pairs.max_offset_mhz == 80);
    CHECK(!scenario.network.propagation.gas);
    CHECK(scenario.network.protected_stations[0].station.mast_m == 33);
    CHECK(scenario.name == "Mine, too");
    CHECK_THROWS_WITH(with_overrides({"pairs.xpd=3"}), contains("--set pairs.xpd=3: unknown key"));
    CHECK_THROWS_WITH(with_overrides({"pairs.xpd_db=lots"}),
                      contains("--set pairs.xpd_db=lots: pairs.xpd_db = \"lots\" must be a number"));
    CHECK_THROWS_WITH(with_overrides({"pairs"}), contains("table.key=value"));
    CHECK_THROWS_WITH(with_overrides({"protected.4.lat=3"}), contains("no such table"));
}

TEST_CASE("the resolved scenario stands alone, in any folder") {
    const Folder folder;
    const Scenario first =
        read_texts(flat_scenario + station, link_header + link_row, {"propagation.time_percent=1"}, folder);
    CHECK_THAT(first.resolved_toml, contains("margin_cap_db"));
    const Scenario again = read_texts(first.resolved_toml, "");
    CHECK(again.network.propagation.time_percent == 1);
    CHECK(again.network.links.size() == 1);
    CHECK(again.resolved_toml == first.resolved_toml);
}

TEST_CASE("terrain may be a file, a folder, a pattern or a list") {
    const Folder folder;
    for (const char* name :
         {"tiles [1]/b.tif", "tiles [1]/a.TIF", "tiles [1]/a.TIF.aux.xml", "x1.hgt", "x2.hgt", "z.tif"}) {
        folder.write(name, "");
    }
    const Scenario scenario = read_texts(replaced(flat_scenario, "\"flat\"", R"(["z.tif", "tiles [1]", "x?.hgt"])"),
                                         link_header + link_row, {}, folder);
    std::vector<std::string> names;
    std::ranges::transform(scenario.terrain.ground, std::back_inserter(names),
                           [](const fs::path& file) { return file.filename().string(); });
    CHECK(names == std::vector<std::string>{"z.tif", "a.TIF", "b.tif", "x1.hgt", "x2.hgt"});
}

} // namespace rikaku::test
