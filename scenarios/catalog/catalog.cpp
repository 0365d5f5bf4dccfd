#include "rikaku/scenarios/catalog/catalog.hpp"

#include "rikaku/kernels/radio/reference_patterns.hpp"
#include "rikaku/scenarios/text/text.hpp"
#include "rikaku/scenarios/toml/section.hpp"

namespace rikaku {
namespace {

Catalog read_built_in() {
    const std::vector<std::pair<std::string, std::string_view>> files{
#include "catalog_files.inc"
    };
    Catalog catalog;
    Faults faults;
    for (const auto& [name, text] : files) {
        toml::table document = parse_toml(text, name);
        Section::read(document, "", {name}, faults, [&](Section& section) { catalog.add_entries(section); });
    }
    faults.throw_if_any();
    const auto mark = [](auto& entries) {
        for (auto& [name, entry] : entries) {
            entry.is_built_in = true;
        }
    };
    mark(catalog.systems);
    mark(catalog.antennas);
    mark(catalog.sites);
    return catalog;
}

template <class Entries>
void add_named(Entries& entries, Section& section, typename Entries::mapped_type entry) {
    const std::string name = section.text("name");
    if (const auto taken = entries.find(name); taken != entries.end()) {
        if (!taken->second.is_built_in) {
            section.fault("name", "is already taken; choose another");
            return;
        }
        section.faults().warn(section.location("name"), finding("catalog_entry_replaced", in_quotes(name)));
    }
    entry.is_built_in = false;
    if (!name.empty()) {
        entries[name] = std::move(entry);
    }
}

SiteEntry read_site(Section& section, std::vector<Mention>& mentions) {
    SiteEntry site{section.optional_text("origin").value_or(""),
                   {section.number("lat", allowed::latitude), section.number("lon", allowed::longitude)},
                   section.number("height_m", allowed::mast),
                   section.number("frequency_mhz", allowed::frequency),
                   section.text("system")};
    mentions.push_back({Mention::Kind::system, "site.system", site.system, section.location("system")});
    return site;
}

void check_mention(const Catalog& catalog, const Mention& mention, Faults& faults) {
    using Kind = Mention::Kind;
    std::vector<std::string> known;
    if (mention.kind != Kind::group) {
        known = mention.kind == Kind::antenna ? names_of(catalog.antennas) : names_of(catalog.systems);
    }
    if (mention.kind == Kind::group || mention.kind == Kind::system_or_group) {
        for (const auto& [name, system] : catalog.systems) {
            known.insert(known.end(), system.groups.begin(), system.groups.end());
        }
    }
    if (!mention.name.empty() && std::ranges::find(known, mention.name) == known.end()) {
        constexpr std::array<const char*, 4> words{"system", "system or group", "group", "antenna"};
        faults.add(mention.where, fmt::format("{} = {} is not a known {}; {}", mention.key, in_quotes(mention.name),
                                              words[int(mention.kind)], suggestion(mention.name, known)));
    }
}

/// A system's own name comes before its groups, and those in their order.
template <class Value>
void connect_one(const std::map<std::string, Value>& by_name, const std::string& name, const SystemEntry& entry,
                 int index, std::map<int, Value>& by_index) {
    auto found = by_name.find(name);
    for (auto group = entry.groups.begin(); found == by_name.end() && group != entry.groups.end(); ++group) {
        found = by_name.find(*group);
    }
    if (found != by_name.end()) {
        by_index[index] = found->second;
    }
}

} // namespace

RadioSystem SystemEntry::scaled_to(double channel_mhz) const {
    RadioSystem scaled = radio;
    const double factor = channel_mhz / radio.channel_mhz;
    scaled.channel_mhz = channel_mhz;
    scaled.occupied_mhz *= factor;
    scaled.noise_bandwidth_mhz *= factor;
    if (scaled.rain.sensitivity_dbm) {
        *scaled.rain.sensitivity_dbm += to_db(factor);
    }
    for (OffsetCurve* curve : {&scaled.spectrum, &scaled.filter, &scaled.criterion.stricter_by_offset}) {
        for (Corner& corner : *curve) {
            corner.offset_mhz *= factor;
        }
    }
    if (integration_s) {
        set_radio_astronomy_limit(scaled, *integration_s);
    }
    return scaled;
}

void set_radio_astronomy_limit(RadioSystem& radio, double integration_s) {
    const double dbm_per_mhz =
        radio_astronomy_threshold_dbm(radio.occupied_mhz, radio.noise_temperature_k, integration_s) -
        to_db(radio.occupied_mhz);
    radio.criterion = {Criterion::Kind::level_per_mhz, dbm_per_mhz, dbm_per_mhz};
}

std::optional<Pattern> AntennaEntry::pattern(double peak_dbi, double frequency_mhz) const {
    for (const AntennaClass& range : classes) {
        if (peak_dbi <= range.peak_above_dbi || peak_dbi > range.peak_up_to_dbi ||
            (range.only_below_1_ghz && frequency_mhz >= 1000)) {
            continue;
        }
        Pattern pattern{peak_dbi,
                        range.formula != nullptr ? range.formula(peak_dbi, f699_range_of(frequency_mhz)) : range.co,
                        range.cross, range.sides};
        pattern.rear = range.rear;
        const auto raise = [&](std::vector<PatternPiece>& curve) {
            for (PatternPiece& piece : curve) {
                piece.dbi += range.relative ? peak_dbi : 0;
            }
        };
        raise(pattern.co);
        raise(pattern.cross);
        std::ranges::for_each(pattern.sides, raise);
        if (range.main_lobe_to_deg) {
            constexpr double boresight_xpd_db = 30;
            pattern.co = with_f699_main_lobe(pattern.co, *range.main_lobe_to_deg, peak_dbi, 0);
            if (!pattern.cross.empty()) {
                pattern.cross = with_f699_main_lobe(pattern.cross, *range.main_lobe_to_deg, peak_dbi, boresight_xpd_db);
            }
        }
        return pattern;
    }
    return std::nullopt;
}

std::string AntennaEntry::refusal(double peak_dbi) const {
    std::string ranges;
    for (const AntennaClass& range : classes) {
        ranges += fmt::format("{}over {:g} and up to {:g}", ranges.empty() ? "" : ", or ", range.peak_above_dbi,
                              range.peak_up_to_dbi);
        ranges += range.only_below_1_ghz ? " below 1 GHz" : "";
    }
    return fmt::format("is not defined for a peak gain of {:g} dBi; it takes gains {}", peak_dbi, ranges);
}

const Catalog& Catalog::built_in() {
    static const Catalog catalog = read_built_in();
    return catalog;
}

void Catalog::add_entries(Section& document) {
    std::vector<Mention> mentions;
    document.each("system",
                  [&](Section& section) { add_named(systems, section, read_system(section, *this, mentions)); });
    document.each("antenna", [&](Section& section) { add_named(antennas, section, read_antenna(section)); });
    document.each("site", [&](Section& section) { add_named(sites, section, read_site(section, mentions)); });
    for (const Mention& mention : mentions) {
        check_mention(*this, mention, document.faults());
    }
}

void Catalog::connect(std::vector<RadioSystem>& radios, const std::vector<std::string>& names) const {
    for (std::size_t wanted = 0; wanted < names.size(); ++wanted) {
        const SystemEntry& victim = systems.at(names[wanted]);
        if (victim.irf_tables.empty() && victim.keep_away_km.empty()) {
            continue;
        }
        for (int unwanted = 0; unwanted < static_cast<int>(names.size()); ++unwanted) {
            const std::string& name = names[unwanted];
            connect_one(victim.irf_tables, name, systems.at(name), unwanted, radios[wanted].irf_tables);
            connect_one(victim.keep_away_km, name, systems.at(name), unwanted, radios[wanted].keep_away_km);
        }
    }
}

} // namespace rikaku
