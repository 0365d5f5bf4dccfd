#include "rikaku/scenarios/catalog.hpp"
#include "rikaku/scenarios/section.hpp"
#include "rikaku/scenarios/text.hpp"

namespace rikaku {
namespace {

constexpr Allowed offsets{0, 100000, "MHz"};
constexpr Allowed curve_levels{-200, 0, "dB"};
constexpr Allowed irf_values{-30, 200, "dB"};
constexpr Allowed limit_values{-250, 150, ""};
constexpr Allowed noise_figures{0, 50, "dB"};

OffsetCurve read_curve(Section& section, const std::string& key, const Allowed& levels, const OffsetCurve& inherited) {
    if (!section.has(key)) {
        return inherited;
    }
    OffsetCurve curve;
    for (const auto& [offset_mhz, db] : section.points(key, offsets, levels)) {
        curve.push_back({offset_mhz, db});
    }
    return curve;
}

SystemEntry inherited_entry(Section& section, const Catalog& catalog) {
    if (const std::optional<std::string> like = section.optional_text("like")) {
        if (const auto base = catalog.systems.find(*like); base != catalog.systems.end()) {
            return base->second;
        }
        section.fault("like", "is not a known system; " + suggestion(*like, names_of(catalog.systems)));
    } else {
        for (const char* key : {"channel_mhz", "spectrum", "filter", "criterion"}) {
            section.require(key);
        }
    }
    return {};
}

void read_criterion(Section& section, RadioSystem& radio) {
    Criterion& criterion = radio.criterion;
    const Criterion::Kind inherited = criterion.kind;
    criterion.kind = Criterion::Kind(section.choice("criterion", {"c/i", "i/n", "level"}, int(inherited)));
    // Limits do not carry over from another kind of criterion.
    if (!section.has("like") || criterion.kind != inherited) {
        section.require("single_limit");
        section.require("aggregate_limit");
        if (criterion.kind == Criterion::Kind::noise_ratio) {
            section.require("noise_figure_db");
        }
    }
    criterion.single = section.number("single_limit", limit_values, criterion.single);
    criterion.aggregate = section.number("aggregate_limit", limit_values, criterion.aggregate);
    radio.noise_figure_db = section.optional_number("noise_figure_db", noise_figures).value_or(radio.noise_figure_db);
}

} // namespace

SystemEntry read_system(Section& section, const Catalog& catalog) {
    SystemEntry entry = inherited_entry(section, catalog);
    RadioSystem& radio = entry.radio;
    entry.origin = section.optional_text("origin").value_or(entry.origin);
    entry.scalable = section.boolean("scalable", entry.scalable);
    if (const std::optional<double> channel_mhz = section.optional_number("channel_mhz", allowed::bandwidth)) {
        radio.channel_mhz = radio.occupied_mhz = *channel_mhz;
    }
    radio.occupied_mhz = section.optional_number("occupied_mhz", allowed::bandwidth).value_or(radio.occupied_mhz);
    radio.spectrum = read_curve(section, "spectrum", curve_levels, radio.spectrum);
    radio.filter = read_curve(section, "filter", curve_levels, radio.filter);
    read_criterion(section, radio);
    section.each("irf", [&](Section& table) {
        table.require("points");
        entry.irf_tables[table.text("unwanted")] = read_curve(table, "points", irf_values, {});
    });
    return entry;
}

} // namespace rikaku
