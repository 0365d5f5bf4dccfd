#pragma once

#include "rikaku/kernels/geodesy/site.hpp"
#include "rikaku/kernels/radio/pattern.hpp"
#include "rikaku/kernels/radio/system.hpp"
#include "rikaku/scenarios/catalog/conditions.hpp"
#include "rikaku/scenarios/patterns/antenna_entry.hpp"
#include "rikaku/scenarios/text/faults.hpp"

#include <algorithm>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace rikaku {

class Section;

/// One of the modulations of an adaptive radio. One of its two thresholds is given.
struct Modulation {
    std::string name;
    std::optional<double> sensitivity_dbm;
    std::optional<double> required_cn_db;
    double power_reduction_db = 0; ///< The transmitter backs off by this much.
};

struct SystemEntry {
    std::string origin;
    RadioSystem radio;     ///< Without the tables that refer to other systems, which go by name here.
    bool scalable = false; ///< Its widths stretch to a station's `bandwidth_mhz`.
    std::vector<std::string> groups;
    // By the name of the unwanted system, or of a group:
    std::map<std::string, OffsetCurve> irf_tables;
    std::map<std::string, double> keep_away_km;
    Conditions conditions;
    bool is_built_in = false;
    std::optional<double> integration_s; ///< It is given if the limit follows from ITU-R RA.769.
    std::vector<Modulation> modulations;

    RadioSystem scaled_to(double channel_mhz) const;
    bool is_in(std::string_view group) const { return std::ranges::find(groups, group) != groups.end(); }
};

/// Gives the system the limit of ITU-R RA.769 for its own band and noise temperature.
void set_radio_astronomy_limit(RadioSystem& radio, double integration_s);

/// A known protected station, such as an observatory.
struct SiteEntry {
    std::string origin;
    LatLon place;
    double height_m = 0;
    double frequency_mhz = 0;
    std::string system;
    bool is_built_in = false;
};

/// Radio systems, antennas and sites by name.
struct Catalog {
    std::map<std::string, SystemEntry, std::less<>> systems;
    std::map<std::string, AntennaEntry, std::less<>> antennas;
    std::map<std::string, SiteEntry, std::less<>> sites;

    /// The entries of scenarios/catalog/, which are compiled into the program.
    static const Catalog& built_in();

    /// Adds a document's [[system]], [[antenna]] and [[site]] tables. Each may replace a built-in entry, so that
    /// a release with new entries still reads every older scenario.
    void add_entries(Section& document);

    /// Gives each of `radios` its tables for the others. They are the systems of those `names`.
    void connect(std::vector<RadioSystem>& radios, const std::vector<std::string>& names) const;
};

template <class Entries>
std::vector<std::string> names_of(const Entries& entries) {
    std::vector<std::string> names;
    names.reserve(entries.size());
    for (const auto& [name, entry] : entries) {
        names.push_back(name);
    }
    return names;
}

/// A name that an entry refers to, which may be defined after it.
struct Mention {
    enum class Kind : std::uint8_t { system, system_or_group, group, antenna };

    Kind kind;
    std::string key;
    std::string name;
    Location where;
};

SystemEntry read_system(Section& section, const Catalog& catalog, std::vector<Mention>& mentions);
/// `level_key` is each piece's constant term.
std::vector<PatternPiece> read_pieces(Section& section, const std::string& key, const std::string& level_key);
AntennaEntry read_antenna(Section& section);

} // namespace rikaku
