#include "rikaku/host/worksheets/worksheet.hpp"
#include "rikaku/results/round_step.hpp"

namespace rikaku::calc {
namespace {

Sheet compute_irf(Case& inputs) {
    std::vector<RadioSystem> systems{inputs.system("wanted", "wanted_bandwidth_mhz"),
                                     inputs.system("unwanted", "unwanted_bandwidth_mhz")};
    inputs.catalog().connect(systems, {inputs.text("wanted"), inputs.text("unwanted")});
    Sheet sheet;
    sheet.begin(fmt::format("{} into {}", inputs.text("unwanted"), inputs.text("wanted")));
    const double offset_mhz = sheet.add("offset_mhz", "Offset", inputs.number("offset_mhz"), "MHz");
    const double irf = sheet.add("irf_db", "IRF", irf_db(systems, 0, 1, offset_mhz), "dB",
                                 systems[0].irf_tables.contains(1) ? "from the wanted system's table"
                                                                   : "from the spectrum and the filter");
    const PairRule rule = pair_rule(systems, 0, 1, offset_mhz);
    if (rule.keep_away_km > 0) {
        sheet.add("keep_away_km", "Least distance", rule.keep_away_km, "km",
                  "a run judges this pair by distance alone");
    } else if (const Criterion& criterion = systems[0].criterion; criterion.kind == Criterion::Kind::carrier_ratio) {
        sheet.add("required_du_db", "Required D/U", criterion.single + rule.stricter_db - irf, "dB",
                  "the single-entry C/I less the IRF");
    }
    return sheet;
}

bool share_a_band(const Conditions& a, const Conditions& b) {
    return std::ranges::any_of(a.bands, [&](const Band& ours) {
        return std::ranges::any_of(b.bands, [&](const Band& theirs) {
            return theirs.low_mhz < ours.high_mhz && ours.low_mhz < theirs.high_mhz;
        });
    });
}

/// The wanted system, those in its band and those that it has tables for.
std::vector<std::string> likely_interferers(const std::string& wanted, const Catalog& catalog) {
    const SystemEntry& victim = catalog.systems.at(wanted);
    std::vector<std::string> names;
    for (const auto& [name, entry] : catalog.systems) {
        if (name == wanted || (!entry.scalable && (share_a_band(victim.conditions, entry.conditions) ||
                                                   victim.irf_tables.contains(name)))) {
            names.push_back(name);
        }
    }
    return names;
}

/// Without an unwanted system or an offset, the whole table.
std::vector<Values> whole_irf_table(const Values& flags, const Catalog& catalog) {
    Case inputs(flags, catalog, {}, false);
    const RadioSystem wanted = inputs.system("wanted", "wanted_bandwidth_mhz");
    const double other_mhz =
        inputs.has("unwanted") ? inputs.system("unwanted", "unwanted_bandwidth_mhz").channel_mhz : wanted.channel_mhz;
    const double reach_mhz = 1.5 * (wanted.channel_mhz + other_mhz);
    const double step_mhz = round_step(reach_mhz / 12);
    const int offsets = inputs.has("offset_mhz") ? 1 : to_int(reach_mhz / step_mhz + 1e-9) + 1;
    std::vector<Values> cases;
    for (const std::string& unwanted : inputs.has("unwanted") ? std::vector{inputs.text("unwanted")}
                                                              : likely_interferers(inputs.text("wanted"), catalog)) {
        for (int i = 0; i < offsets; ++i) {
            Values& values = cases.emplace_back(flags);
            values.emplace("unwanted", unwanted);
            values.emplace("offset_mhz", fmt::format("{:.9g}", i * step_mhz));
        }
    }
    return cases;
}

} // namespace

Worksheet irf_worksheet() {
    return {"irf",
            "The interference reduction factor between two systems: one value, or a whole table",
            "rikaku calc irf mic-11ghz-36.5-64qam mic-11ghz-18.5-4psk --offset-mhz 30",
            {{"wanted", "The victim's system"},
             {"unwanted", "The interferer's system (default: all in the victim's band)"},
             {"offset_mhz", "The distance between the two centre frequencies (default: a range of offsets)",
              Allowed{-allowed::frequency.greatest, allowed::frequency.greatest, "MHz"}},
             {"wanted_bandwidth_mhz", "The victim's bandwidth, if its system has no fixed width", allowed::bandwidth},
             {"unwanted_bandwidth_mhz", "The interferer's bandwidth, if its system has no fixed width",
              allowed::bandwidth}},
            compute_irf,
            whole_irf_table};
}

} // namespace rikaku::calc
