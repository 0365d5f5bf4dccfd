#include "rikaku/kernels/models/models.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace rikaku::test {

TEST_CASE("P.676 meets the ITU's 350 validation cases") {
    if (!has_shared_data("data/itu/p676_validation.csv")) {
        return;
    }
    const std::vector<CsvRow> cases = read_csv(shared_file("data/itu/p676_validation.csv"));
    REQUIRE(cases.size() == 350);
    for (const CsvRow& row : cases) {
        CAPTURE(row["f_ghz"]);
        const GasAttenuation gas =
            gas_attenuation(row["f_ghz"], {row["temperature_k"] - 273.15, row["dry_pressure_hpa"], row["rho_g_m3"]});
        CHECK_THAT(gas.oxygen_db_km, near(row["gamma_oxygen_db_km"], 1e-9));
        CHECK_THAT(gas.water_db_km, near(row["gamma_water_db_km"], 1e-9));
        CHECK_THAT(gas.total_db_km(), near(row["gamma_db_km"], 1e-9));
    }
}

TEST_CASE("a carrier's cubic follows the line-by-line sum over any share of sea") {
    const double frequency_ghz = GENERATE(1.0, 18.0, 22.235, 50.0, 83.5);
    const Carrier carrier = make_carrier(frequency_ghz, {});
    for (const double sea_share : {0.0, 0.13, 0.5, 0.87, 1.0}) {
        const double exact = gas_attenuation(frequency_ghz, {.water_vapour_g_m3 = 7.5 + 2.5 * sea_share}).total_db_km();
        CHECK_THAT(carrier.tuned<P452>().gas_over_db_km(sea_share), near(exact, 1e-8));
    }
}

TEST_CASE("the clear loss is Friis's, and its inverse holds through strong gas") {
    CHECK_THAT(clear_loss_db(make_carrier(1, {}, false), 1.0), near(92.448, 1e-3));
    const Carrier carrier = make_carrier(GENERATE(0.06, 11.0, 60.0), {}, GENERATE(true, false));
    for (const double distance_km : {1e-4, 0.3, 12.0, 5000.0}) {
        CHECK_THAT(clear_distance_km(carrier, clear_loss_db(carrier, distance_km)) / distance_km, near(1, 1e-8));
    }
}

} // namespace rikaku::test
