#include "rikaku/kernels/base/bisect.hpp"
#include "rikaku/kernels/geodesy/geostationary.hpp"
#include "rikaku/kernels/models/common/building_entry.hpp"
#include "rikaku/kernels/models/common/clutter.hpp"
#include "rikaku/kernels/radio/antenna_array.hpp"
#include "rikaku/kernels/radio/reference_patterns.hpp"
#include "rikaku/kernels/radio/system.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace rikaku::test {
namespace {

double normal_quantile_of(double percent) {
    return last_where(-9, 9, [&](double z) { return 50 * std::erfc(-z / std::numbers::sqrt2) < percent; });
}

std::vector<CsvRow> itu_table(const std::string& name) {
    std::vector<CsvRow> rows = read_csv(shared_file("data/itu/" + name));
    REQUIRE(rows.size() > 5);
    return rows;
}

} // namespace

TEST_CASE("P.2108 meets the tables of the ITU and the NTIA") {
    if (!has_shared_data("data/itu/p2108_terrestrial.csv") || !has_shared_data("data/itu/p2108_height_gain.csv")) {
        return;
    }
    for (const CsvRow& row : itu_table("p2108_terrestrial.csv")) {
        CHECK_THAT(terrestrial_clutter_db(row["f_ghz"], row["d_km"], normal_quantile_of(row["p_percent"])),
                   near(row["loss_db"], row.named.at("origin") == "NTIA" ? 0.05 : 1e-6));
    }
    const std::map<std::string, ClutterType> types{
        {"water_sea", ClutterType::water},     {"open_rural", ClutterType::open},
        {"suburban", ClutterType::suburban},   {"urban", ClutterType::urban},
        {"trees_forest", ClutterType::forest}, {"dense_urban", ClutterType::dense_urban}};
    for (const CsvRow& row : itu_table("p2108_height_gain.csv")) {
        const Surroundings around{types.at(row.named.at("clutter")), row["clutter_height_m"], row["street_width_m"]};
        CHECK_THAT(height_gain_loss_db(row["f_ghz"], row["h_m"], around), near(row["loss_db"], 0.05));
    }
}

TEST_CASE("P.2109 meets the ITU's table") {
    if (!has_shared_data("data/itu/p2109.csv")) {
        return;
    }
    for (const CsvRow& row : itu_table("p2109.csv")) {
        const Building building =
            row.named.at("building") == "traditional" ? Building::traditional : Building::thermally_efficient;
        CHECK_THAT(
            building_entry_db(building, row["f_ghz"], row["elevation_deg"], normal_quantile_of(row["p_percent"])),
            near(row["loss_db"], 0.001));
    }
}

TEST_CASE("F.1245 and S.465 meet their tables") {
    if (!has_shared_data("data/itu/f1245.csv") || !has_shared_data("data/itu/s465.csv")) {
        return;
    }
    for (const CsvRow& row : itu_table("f1245.csv")) {
        const Pattern pattern{row["peak_dbi"], f1245_curve(row["peak_dbi"], f699_range_of(1000 * row["f_ghz"]))};
        CHECK_THAT(pattern.gain_dbi(row["off_axis_deg"]), near(row["gain_dbi"], 1e-6));
    }
    for (const CsvRow& row : itu_table("s465.csv")) {
        const double peak_dbi = 7.7 + 20 * std::log10(row["diameter_wavelengths"]);
        CAPTURE(row.cells);
        if (row.cells.size() > 2 && !row.cells[2].empty()) {
            CHECK_THAT((Pattern{peak_dbi, s465_curve(peak_dbi)}.gain_dbi(row["off_axis_deg"])),
                       near(row["gain_dbi"], 1e-6));
        }
    }
}

TEST_CASE("Geostationary pointing and M.2101 meet their tables") {
    if (!has_shared_data("data/itu/m2101.csv") || !has_shared_data("data/itu/gso_pointing.csv")) {
        return;
    }
    for (const CsvRow& row : itu_table("gso_pointing.csv")) {
        const Pointing found =
            geostationary_pointing({row["lat_deg"], row["lon_deg"]}, row["height_m"], row["satellite_lon_deg"]);
        CHECK_THAT(found.azimuth_deg, near(row["azimuth_deg"], 1e-6));
        CHECK_THAT(found.elevation_deg, near(row["elevation_deg"], 1e-6));
    }
    for (const CsvRow& row : itu_table("m2101.csv")) {
        const AntennaArray array{to_int(row["rows"]),
                                 to_int(row["columns"]),
                                 {row["spacing_h_wavelengths"], row["spacing_v_wavelengths"]},
                                 {row["width_h_deg"], row["width_v_deg"]},
                                 row["element_dbi"],
                                 row["am_db"]};
        CHECK_THAT(array.gain_dbi({row["azimuth_deg"], row["elevation_deg"]},
                                  {row["beam_azimuth_deg"], row["beam_elevation_deg"]}),
                   near(row["gain_dbi"], 1e-6));
    }
}

TEST_CASE("A tilted panel sees a path as the SHARC simulator does") {
    const Direction found = AntennaArray{.downtilt_deg = 10}.in_panel_frame({60, -5});
    CHECK_THAT(found.azimuth_deg, near(59.6245, 1e-4));
    CHECK_THAT(found.elevation_deg, near(0.0379, 1e-4));
}

TEST_CASE("RA.769's formula gives its printed thresholds") {
    // Tables 1 and 2 print whole dBW.
    CHECK_THAT(radio_astronomy_threshold_dbm(27, 22, 2000) - 30, near(-205, 0.5));
    CHECK_THAT(radio_astronomy_threshold_dbm(100, 22, 2000) - 30, near(-202, 0.5));
    CHECK_THAT(radio_astronomy_threshold_dbm(0.25, 65, 2000) - 30, near(-210, 0.5));
}

} // namespace rikaku::test
