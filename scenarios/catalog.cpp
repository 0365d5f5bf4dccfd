#include "rikaku/scenarios/catalog.hpp"

#include "rikaku/scenarios/section.hpp"
#include "rikaku/scenarios/text.hpp"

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
    return catalog;
}

template <class Entries>
void add_named(Entries& entries, Section& section, typename Entries::mapped_type entry) {
    const std::string name = section.text("name");
    if (!name.empty() && !entries.emplace(name, std::move(entry)).second) {
        section.fault("name", "is already taken; choose another");
    }
}

} // namespace

RadioSystem SystemEntry::scaled_to(double channel_mhz) const {
    RadioSystem scaled = radio;
    const double factor = channel_mhz / radio.channel_mhz;
    scaled.channel_mhz = channel_mhz;
    scaled.occupied_mhz *= factor;
    for (OffsetCurve* curve : {&scaled.spectrum, &scaled.filter}) {
        for (Corner& corner : *curve) {
            corner.offset_mhz *= factor;
        }
    }
    return scaled;
}

std::optional<Pattern> AntennaEntry::pattern(double peak_dbi) const {
    for (const AntennaClass& range : classes) {
        if (peak_dbi <= range.peak_above_dbi || peak_dbi > range.peak_up_to_dbi) {
            continue;
        }
        Pattern pattern{peak_dbi, range.formula != nullptr ? range.formula(peak_dbi) : range.co, range.cross};
        for (std::vector<PatternPiece>* curve : {&pattern.co, &pattern.cross}) {
            for (PatternPiece& piece : *curve) {
                piece.dbi += range.relative ? peak_dbi : 0;
            }
        }
        return pattern;
    }
    return std::nullopt;
}

const Catalog& Catalog::built_in() {
    static const Catalog catalog = read_built_in();
    return catalog;
}

void Catalog::add_entries(Section& document) {
    // An IRF table may name a system that is defined after it, so the names are checked last.
    std::vector<std::pair<Location, std::string>> mentioned;
    document.each("system", [&](Section& section) {
        SystemEntry entry = read_system(section, *this);
        for (const auto& [unwanted, table] : entry.irf_tables) {
            mentioned.emplace_back(section.location("irf"), unwanted);
        }
        add_named(systems, section, std::move(entry));
    });
    for (const auto& [where, name] : mentioned) {
        if (!name.empty() && !systems.contains(name)) {
            document.faults().add(where, fmt::format("system.irf.unwanted = {} is not a known system; {}",
                                                     in_quotes(name), suggestion(name, names_of(systems))));
        }
    }
    document.each("antenna", [&](Section& section) { add_named(antennas, section, read_antenna(section)); });
}

} // namespace rikaku
