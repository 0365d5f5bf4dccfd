#include "rikaku/scenarios/catalog/catalog.hpp"
#include "rikaku/scenarios/text/text.hpp"
#include "rikaku/scenarios/toml/section.hpp"

namespace rikaku {
namespace {

constexpr Allowed offsets{0, 100000, "MHz"};
constexpr Allowed curve_levels{-200, 0, "dB"};
constexpr Allowed irf_values{-30, 200, "dB"};
constexpr Allowed limit_values{-250, 150, ""};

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
    } else if (section.holds_word("criterion", "ra769")) {
        section.require("channel_mhz");
    } else {
        for (const char* key : {"channel_mhz", "spectrum", "filter", "criterion"}) {
            section.require(key);
        }
    }
    return {};
}

void read_widths(Section& section, RadioSystem& radio) {
    // Each width is the default of the next.
    if (section.has("channel_mhz")) {
        section.update("channel_mhz", allowed::bandwidth, radio.channel_mhz);
        radio.noise_bandwidth_mhz = radio.occupied_mhz = radio.channel_mhz;
    }
    if (section.has("occupied_mhz")) {
        section.update("occupied_mhz", allowed::bandwidth, radio.occupied_mhz);
        radio.noise_bandwidth_mhz = radio.occupied_mhz;
    }
    section.update("noise_bandwidth_mhz", allowed::bandwidth, radio.noise_bandwidth_mhz);
}

/// An observatory's band, with sharp edges, and the limit that ITU-R RA.769 gives for it.
void read_radio_astronomy(Section& section, SystemEntry& entry) {
    RadioSystem& radio = entry.radio;
    const OffsetCurve band{{radio.channel_mhz / 2, 0}, {radio.channel_mhz / 2, curve_levels.least}};
    radio.spectrum = read_curve(section, "spectrum", curve_levels, band);
    radio.filter = read_curve(section, "filter", curve_levels, band);
    if (!entry.integration_s) {
        section.require("noise_temperature_k");
    }
    entry.integration_s = section.number("integration_s", {1e-3, 1e8, "s"}, entry.integration_s.value_or(2000));
    set_radio_astronomy_limit(radio, *entry.integration_s);
}

void read_criterion(Section& section, Criterion& criterion) {
    std::vector<std::string> names(criterion_names.begin(), criterion_names.end());
    names.emplace_back("ra769"); // It is read elsewhere, and is here for the message about an unknown name.
    const auto kind = Criterion::Kind(section.choice("criterion", names, int(criterion.kind)));
    if (kind == Criterion::Kind::none) {
        criterion = {kind};
        return;
    }
    // Limits do not carry over from another kind of criterion.
    if (!section.has("like") || kind != criterion.kind) {
        criterion = {kind};
        section.require("single_limit");
        section.require("aggregate_limit");
        if (kind == Criterion::Kind::noise_ratio) {
            section.require("noise_figure_db");
        }
    }
    criterion.single = section.number("single_limit", limit_values, criterion.single);
    criterion.aggregate = section.number("aggregate_limit", limit_values, criterion.aggregate);
    section.update("same_route_limit", limit_values, criterion.same_route_single);
    criterion.stricter_by_offset =
        read_curve(section, "stricter_by_offset", allowed::fade, criterion.stricter_by_offset);
    section.update("fading_db_km", {0, 10, "dB/km"}, criterion.fading_db_km);
}

void read_rain_rules(Section& section, RainRules& rain) {
    // Either of the two replaces an inherited other.
    if (section.has("sensitivity_dbm") || section.has("required_cn_db")) {
        rain.sensitivity_dbm = section.optional_number("sensitivity_dbm", allowed::level);
        rain.required_cn_db = section.optional_number("required_cn_db", allowed::ratio);
    }
    if (rain.sensitivity_dbm && rain.required_cn_db) {
        section.fault("required_cn_db", "follows from sensitivity_dbm; keep one");
    }
    section.update("fixed_cn_db", allowed::ratio, rain.fixed_cn_db);
    section.update("rain_differential_db", allowed::fade, rain.differential_db);
    section.update("rain_limit", allowed::ratio, rain.least_ci_db);
    if (rain.least_ci_db && !rain.differential_db) {
        section.fault("rain_limit", "needs rain_differential_db; add it");
    }
}

void read_modulations(Section& section, std::vector<Modulation>& modulations) {
    if (!section.has("modulation")) {
        return;
    }
    modulations.clear();
    section.each("modulation", [&](Section& table) {
        const Modulation one{table.text("name"), table.optional_number("sensitivity_dbm", allowed::level),
                             table.optional_number("required_cn_db", allowed::ratio),
                             table.number("power_reduction_db", allowed::fade, 0)};
        if (table.has("sensitivity_dbm") == table.has("required_cn_db")) {
            table.fault("name", "needs either sensitivity_dbm or required_cn_db; give one of them");
        }
        if (std::ranges::count(modulations, one.name, &Modulation::name) > 0) {
            table.fault("name", "is already the name of an earlier modulation; give each its own name");
        }
        modulations.push_back(one);
    });
}

/// The tables that are about one interferer, or a list or group of them.
void read_interferer_tables(Section& section, SystemEntry& entry, std::vector<Mention>& mentions) {
    const auto store = [&](const std::string& key, auto& by_name, const auto& read_value) {
        if (section.holds_word(key, "none")) {
            by_name.clear();
            return;
        }
        section.each(key, [&](Section& table) {
            const auto value = read_value(table);
            table.require("unwanted");
            for (const std::string& name : table.texts("unwanted")) {
                by_name[name] = value;
                mentions.push_back(
                    {Mention::Kind::system_or_group, "system." + key + ".unwanted", name, table.location("unwanted")});
            }
        });
    };
    const Criterion& criterion = entry.radio.criterion;
    store("irf", entry.irf_tables, [](Section& table) {
        table.require("points");
        return read_curve(table, "points", irf_values, {});
    });
    store("du", entry.irf_tables, [&](Section& table) {
        table.require("points");
        OffsetCurve curve = read_curve(table, "points", allowed::ratio, {});
        for (Corner& corner : curve) {
            corner.db = criterion.single - corner.db;
        }
        return curve;
    });
    store("keep_away", entry.keep_away_km, [](Section& table) { return table.number("km", allowed::path_length); });
    if (section.has("du") && criterion.kind != Criterion::Kind::carrier_ratio) {
        section.fault("du", R"(needs criterion = "c/i")");
    }
    if (!entry.keep_away_km.empty() && criterion.kind == Criterion::Kind::none) {
        section.fault("criterion", "sets no limit, so nothing can be kept away; choose another");
    }
}

void read_system_conditions(Section& section, Conditions& conditions, std::vector<Mention>& mentions) {
    read_conditions(section, conditions);
    const auto mention = [&](Mention::Kind kind, const std::string& key, const std::string& name) {
        if (section.has(key)) {
            mentions.push_back({kind, "system.conditions." + key, name, section.location(key)});
        }
    };
    mention(Mention::Kind::antenna, "standard_antenna", conditions.standard_antenna);
    mention(Mention::Kind::group, "coordinate_with", conditions.coordinate_with);
    mention(Mention::Kind::system, "higher_modulation", conditions.higher_modulation);
}

} // namespace

SystemEntry read_system(Section& section, const Catalog& catalog, std::vector<Mention>& mentions) {
    SystemEntry entry = inherited_entry(section, catalog);
    RadioSystem& radio = entry.radio;
    entry.origin = section.optional_text("origin").value_or(entry.origin);
    entry.scalable = section.boolean("scalable", entry.scalable);
    if (section.has("groups")) {
        entry.groups = section.holds_word("groups", "none") ? std::vector<std::string>() : section.texts("groups");
    }
    read_widths(section, radio);
    radio.spectrum = read_curve(section, "spectrum", curve_levels, radio.spectrum);
    radio.filter = read_curve(section, "filter", curve_levels, radio.filter);
    section.update("noise_figure_db", allowed::noise_figure, radio.noise_figure_db);
    section.update("noise_temperature_k", allowed::noise_temperature, radio.noise_temperature_k);
    if (section.holds_word("criterion", "ra769") || (entry.integration_s && !section.has("criterion"))) {
        read_radio_astronomy(section, entry);
    } else {
        entry.integration_s.reset();
        read_criterion(section, radio.criterion);
    }
    read_rain_rules(section, radio.rain);
    read_modulations(section, entry.modulations);
    read_interferer_tables(section, entry, mentions);
    if (section.has("conditions")) {
        section.table("conditions", [&](Section& table) { read_system_conditions(table, entry.conditions, mentions); });
    }
    return entry;
}

} // namespace rikaku
