#include "rikaku/host/worksheets/worksheet.hpp"
#include "rikaku/kernels/base/bisect.hpp"
#include "rikaku/kernels/models/common/carrier.hpp"
#include "rikaku/kernels/models/common/knife_edge.hpp"
#include "rikaku/kernels/models/plane_earth/model.hpp"
#include "rikaku/scenarios/text/text.hpp"

namespace rikaku::calc {
namespace {

double gas_db_km_of(Case& inputs, double frequency_ghz) {
    if (inputs.one_of({"gas_db_km", "water_vapour_g_m3"}) == "water_vapour_g_m3") {
        return gas_attenuation(frequency_ghz, {.water_vapour_g_m3 = inputs.number("water_vapour_g_m3")}).total_db_km();
    }
    return inputs.number("gas_db_km", 0);
}

/// The interferer's level at the victim, if nothing were lost on the way.
double add_levels(Case& inputs, Sheet& sheet) {
    const auto add = [&](const char* key, const char* label, const char* unit) {
        return sheet.add(key, label, inputs.number(key, 0), unit);
    };
    double level_dbm = sheet.add("power_dbm", "Interferer's power", inputs.power_dbm(), "dBm");
    level_dbm += add("tx_gain_dbi", "+ Interferer's gain", "dBi");
    level_dbm -= add("tx_discrimination_db", "- Off its axis", "dB");
    level_dbm -= add("tx_feeder_db", "- Its feeder", "dB");
    level_dbm -= add("extra_loss_db", "- Walls and clutter", "dB");
    level_dbm += add("rx_gain_dbi", "+ Victim's gain", "dBi");
    level_dbm -= add("rx_discrimination_db", "- Off its axis", "dB");
    level_dbm -= add("rx_feeder_db", "- Its feeder", "dB");
    return level_dbm - add("irf_db", "- IRF", "dB");
}

double add_coupling_loss(Case& inputs, double frequency_ghz, double gas_db_km, Sheet& sheet) {
    const std::vector<std::string> ways{"wanted_dbm", "limit_dbm", "limit_dbm_mhz", "wanted_km", "coupling_loss_db"};
    const std::string way = inputs.one_of(ways);
    if (way.empty()) {
        inputs.refuse("wanted_dbm",
                      fmt::format("is missing; give it, {}, {}, {} or {}", inputs.spelled(ways[1]),
                                  inputs.spelled(ways[2]), inputs.spelled(ways[3]), inputs.spelled(ways[4])));
    }
    const double given = inputs.number(way);
    const auto add_du = [&] {
        return sheet.add("required_du_db", "Required D/U", inputs.number("required_du_db"), "dB");
    };
    if (way == "coupling_loss_db") {
        return given;
    }
    if (way == "wanted_km") {
        sheet.add(way, "Wanted path", given, "km", "the interferer is alike, and in the same direction");
        const double wanted_db =
            sheet.add("wanted_loss_db", "Its loss", free_space_db(frequency_ghz, given) + gas_db_km * given, "dB");
        return wanted_db + add_du();
    }
    const double level_dbm = add_levels(inputs, sheet);
    double limit_dbm = given;
    if (way == "wanted_dbm") {
        sheet.add(way, "Wanted level", given, "dBm");
        limit_dbm -= add_du();
    } else if (way == "limit_dbm_mhz") {
        sheet.add(way, "Greatest level", given, "dBm/MHz");
        limit_dbm += to_db(
            max(1.0, sheet.add("tx_bandwidth_mhz", "Interferer's width", inputs.number("tx_bandwidth_mhz"), "MHz")));
    }
    return level_dbm - sheet.add("limit_dbm", "Greatest interference", limit_dbm, "dBm");
}

template <class Loss>
double distance_for_km(double loss_db, const Loss& loss_db_at) {
    return exp10(last_where(-60, 60, [&](double log_km) { return loss_db_at(exp10(log_km)) <= loss_db; }));
}

double add_ridge(Case& inputs, double frequency_ghz, double gas_db_km, double coupling_db, Sheet& sheet) {
    const std::optional<double> height_m = inputs.optional_number("ridge_height_m");
    const double share = height_m ? inputs.number("ridge_share", 0.5) : 0;
    const double given_db = inputs.number("diffraction_db", 0);
    const double wavelength_m = light_speed_m_per_ns / frequency_ghz;
    const auto diffraction_db = [&](double km) {
        return height_m ? knife_edge_loss_db(*height_m * sqrt(2 / (wavelength_m * 1000 * km * share * (1 - share))))
                        : given_db;
    };
    const double ridge_km = distance_for_km(
        coupling_db, [&](double km) { return free_space_db(frequency_ghz, km) + gas_db_km * km + diffraction_db(km); });
    sheet.add("ridge_km", "Behind the ridge", ridge_km, "km");
    sheet.add("diffraction_db", "  with diffraction of", diffraction_db(ridge_km), "dB",
              height_m ? "a knife edge, by ITU-R P.526" : "");
    sheet.add("ridge_free_space_db", "  and free space of", free_space_db(frequency_ghz, ridge_km), "dB");
    return ridge_km;
}

/// How far off the victim's axis an interferer at the wanted distance must stand.
void add_star(Case& inputs, Sheet& sheet) {
    const Catalog& catalog = inputs.catalog();
    const auto antenna = catalog.antennas.find(inputs.text("rx_antenna"));
    if (antenna == catalog.antennas.end()) {
        inputs.refuse("rx_antenna",
                      "is not a known antenna; " + suggestion(inputs.text("rx_antenna"), names_of(catalog.antennas)));
    }
    const double peak_dbi = inputs.number("rx_gain_dbi");
    const std::optional<Pattern> pattern = antenna->second.pattern(peak_dbi, 1000 * inputs.frequency_ghz());
    if (!pattern) {
        inputs.refuse("rx_antenna", antenna->second.refusal(peak_dbi));
    }
    const double most_dbi = peak_dbi - inputs.number("required_du_db");
    int hundredths = 18000;
    while (hundredths >= 0 && pattern->gain_dbi(hundredths / 100.0) <= most_dbi) {
        --hundredths;
    }
    sheet.begin("Star");
    sheet.add("star_angle_deg", "Least angle at equal distances",
              hundredths == 18000 ? infinity : (hundredths + 1) / 100.0, "deg",
              hundredths == 18000 ? "no angle gives that much" : "");
}

Sheet compute_separation(Case& inputs) {
    Sheet sheet;
    sheet.begin("Coupling");
    const double ghz = sheet.add("f_ghz", "Frequency", inputs.frequency_ghz(), "GHz");
    const double gas_db_km = gas_db_km_of(inputs, ghz);
    const double coupling_db = sheet.add("coupling_loss_db", "= Required coupling loss",
                                         add_coupling_loss(inputs, ghz, gas_db_km, sheet), "dB");

    sheet.begin("Distances");
    const double free_km =
        sheet.add("free_space_km", "In free space", exp10((coupling_db - free_space_db(ghz, 1)) / 20), "km");
    double least_km = free_km;
    if (gas_db_km > 0) {
        least_km = sheet.add(
            "with_gas_km", "With gases",
            distance_for_km(coupling_db, [&](double km) { return free_space_db(ghz, km) + gas_db_km * km; }), "km");
        sheet.add("gas_db_km", "  of", gas_db_km, "dB/km");
    }
    if (inputs.has("tx_height_m") || inputs.has("rx_height_m")) {
        const double heights_m2 = inputs.number("tx_height_m") * inputs.number("rx_height_m");
        const double earth_km = PlaneEarth::two_ray_km(coupling_db, heights_m2);
        least_km = min(least_km, sheet.add("plane_earth_km", "Over plane earth", min(free_km, earth_km), "km",
                                           "at most that in free space"));
    }
    if (!inputs.one_of({"diffraction_db", "ridge_height_m"}).empty()) {
        least_km = min(least_km, add_ridge(inputs, ghz, gas_db_km, coupling_db, sheet));
    }
    sheet.add("separation_km", "= Separation", least_km, "km", "the least of these");
    if (inputs.has("rx_antenna")) {
        add_star(inputs, sheet);
    }
    return sheet;
}

} // namespace

Worksheet separation_worksheet() {
    return {
        "separation",
        "The distance that an interferer must keep: in free space, with gas, over plane earth, behind a ridge",
        "rikaku calc separation --f-ghz 83.5 --power-dbm 31 --tx-gain-dbi 5 --tx-bandwidth-mhz 1000 "
        "--limit-dbm-mhz -197.4 --gas-db-km 0.119",
        with_frequency_and_power(
            {{"tx_gain_dbi", "Interferer's peak gain (default 0)", allowed::gain},
             {"tx_discrimination_db", "How far the interferer's gain towards the victim is below its peak (default 0)",
              allowed::loss},
             {"tx_feeder_db", "Loss of the interferer's feeder (default 0)", allowed::feeder},
             {"extra_loss_db", "Loss by walls and clutter (default 0)", allowed::loss},
             {"rx_gain_dbi", "Victim's peak gain (default 0)", allowed::gain},
             {"rx_discrimination_db", "How far the victim's gain towards the interferer is below its peak (default 0)",
              allowed::loss},
             {"rx_feeder_db", "Loss of the victim's feeder (default 0)", allowed::feeder},
             {"irf_db", "Interference reduction factor (default 0)", allowed::ratio},
             {"wanted_dbm", "The wanted level. With the required D/U, it sets the limit", allowed::level},
             {"required_du_db", "The required ratio of the wanted level to the interferer's whole power",
              allowed::ratio},
             {"limit_dbm", "The limit as a level, in place of a wanted level", allowed::level},
             {"limit_dbm_mhz", "The limit as a level for each MHz of the interferer's bandwidth", allowed::level},
             {"tx_bandwidth_mhz", "The interferer's bandwidth, for a limit for each MHz", allowed::bandwidth},
             {"wanted_km", "The wanted path's length, for two equal links in one line. With the D/U, it sets the limit",
              allowed::path_length},
             {"coupling_loss_db", "The path loss that is needed, in place of a limit", allowed::loss},
             {"gas_db_km", "Gas attenuation", Allowed{0, 100, "dB/km"}},
             {"water_vapour_g_m3",
              "The water vapour. ITU-R P.676 then gives the gas attenuation at 15 C and 1013.25 hPa", allowed::vapour},
             {"tx_height_m", "The interferer's height, for the separation over plane earth", allowed::mast},
             {"rx_height_m", "The victim's height, for the separation over plane earth", allowed::mast},
             {"diffraction_db", "The diffraction loss of a ridge on the path", allowed::loss},
             {"ridge_height_m", "The ridge's height above the direct ray. Its loss is then that of a knife edge",
              Allowed{0, 10000, "m"}},
             {"ridge_share", "The ridge's place, as a share of the path's length (default 0.5)",
              Allowed{0.001, 0.999, ""}},
             {"rx_antenna", "A catalogue antenna, for the angle that gives the D/U in a star"}}),
        compute_separation};
}

} // namespace rikaku::calc
