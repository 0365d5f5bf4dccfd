#include "rikaku/host/worksheets/worksheet.hpp"

namespace rikaku::calc {
namespace {

/// Japan's radio protection guideline, from 30 MHz up.
double exposure_limit_mw_cm2(Case& inputs) {
    if (inputs.has("limit_mw_cm2")) {
        return inputs.number("limit_mw_cm2");
    }
    const double public_limit = clamp(inputs.frequency_ghz() / 1.5, 0.2, 1.0);
    return inputs.choice("area", {"public", "controlled"}) == 0 ? public_limit : 5 * public_limit;
}

Sheet compute_exposure(Case& inputs) {
    Sheet sheet;
    sheet.begin("Source");
    const double power_w = sheet.add("power_w", "Power", from_db(inputs.power_dbm()) / 1000, "W");
    const double gain_dbi = sheet.add("gain_dbi", "+ Gain", inputs.number("gain_dbi"), "dBi");
    const double feeder_db = sheet.add("feeder_db", "- Feeder", inputs.number("feeder_db", 0), "dB");
    const double at_one_metre = sheet.add("eirp_w", "= EIRP", power_w * from_db(gain_dbi - feeder_db), "W") / (40 * pi);
    const double limit = sheet.add("limit_mw_cm2", "Limit", exposure_limit_mw_cm2(inputs), "mW/cm2");

    struct Reflection {
        const char* key;
        const char* label;
        double factor;
    };
    std::vector<Reflection> reflections{
        {"", "Without reflection", 1}, {"ground_", "Over ground", 2.56}, {"water_", "Over water", 4}};
    if (const std::optional<double> factor = inputs.optional_number("reflection")) {
        reflections = {{"", "With that reflection", *factor}};
    }
    sheet.begin("Distance on the axis at which the limit is met");
    for (const auto& [key, label, factor] : reflections) {
        sheet.add(fmt::format("{}distance_m", key), label, sqrt(at_one_metre * factor / limit), "m",
                  fmt::format("K = {:g}", factor));
    }
    if (const std::optional<double> at_m = inputs.optional_number("at_m")) {
        sheet.begin(fmt::format("Power density at {:g} m", *at_m));
        for (const auto& [key, label, factor] : reflections) {
            sheet.add(fmt::format("{}density_mw_cm2", key), label, at_one_metre * factor / square(*at_m), "mW/cm2");
        }
    }
    return sheet;
}

} // namespace

Worksheet exposure_worksheet() {
    return {"exposure", "How far people must stay from an antenna",
            "rikaku calc exposure --f-ghz 1.24 --power-w 25 --gain-dbi 12",
            with_frequency_and_power(
                {{"gain_dbi", "The antenna's gain towards the people", allowed::gain},
                 {"feeder_db", "Feeder loss (default 0)", allowed::feeder},
                 {"area", "The kind of area, which sets the limit: public (default) or controlled"},
                 {"limit_mw_cm2", "A limit to use in place of Japan's", Allowed{1e-9, 1e4, "mW/cm2"}},
                 {"reflection", "The reflection factor K (default: each of 1, 2.56 and 4)", Allowed{1, 100, ""}},
                 {"at_m", "Also give the power density at this distance", Allowed{0.001, 1e6, "m"}}}),
            compute_exposure};
}

} // namespace rikaku::calc
