#pragma once

#include "rikaku/kernels/radio/pattern.hpp"
#include "rikaku/kernels/radio/system.hpp"
#include "rikaku/scenarios/faults.hpp"

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace rikaku {

class Section;

struct SystemEntry {
    std::string origin;
    RadioSystem radio;     ///< Without its IRF tables, which refer to systems by name here.
    bool scalable = false; ///< Its widths stretch to a station's `bandwidth_mhz`.
    std::map<std::string, OffsetCurve> irf_tables;

    RadioSystem scaled_to(double channel_mhz) const;
};

/// An antenna's curves for one range of peak gains.
struct AntennaClass {
    using Formula = std::vector<PatternPiece> (*)(double peak_dbi);

    double peak_above_dbi = -infinity;
    double peak_up_to_dbi = infinity;
    bool relative = false; ///< The curves are in dB from the peak, not in dBi.
    Formula formula = nullptr;
    std::vector<PatternPiece> co;
    std::vector<PatternPiece> cross;
};

struct AntennaEntry {
    std::string origin;
    std::vector<AntennaClass> classes;

    /// Nothing if no class takes that peak gain.
    std::optional<Pattern> pattern(double peak_dbi) const;
};

/// Radio systems and antennas by name.
struct Catalog {
    std::map<std::string, SystemEntry, std::less<>> systems;
    std::map<std::string, AntennaEntry, std::less<>> antennas;

    /// The entries of scenarios/catalog/, which are compiled into the program.
    static const Catalog& built_in();

    /// Adds a document's [[system]] and [[antenna]] tables.
    void add_entries(Section& document);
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

SystemEntry read_system(Section& section, const Catalog& catalog);
AntennaEntry read_antenna(Section& section);

/// Reads a table of angle_deg, gain_dbi and, optionally, cross_dbi.
AntennaEntry read_pattern_file(const std::filesystem::path& file, Faults& faults);

} // namespace rikaku
