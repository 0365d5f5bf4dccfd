#pragma once

#include "rikaku/scenarios/patterns/cuts.hpp"
#include "rikaku/scenarios/text/faults.hpp"
#include "rikaku/scenarios/text/ranges.hpp"

#include <algorithm>
#include <filesystem>
#include <map>

namespace rikaku {

/// Reads an NSMA, Planet, Radio Mobile or SPLAT file, or a table of angles and gains. Throws InputError if it is not
/// text.
AntennaEntry read_pattern_file(const std::filesystem::path& file, Faults& faults);

/// A line of a maker's file that is not blank.
struct PatternLine {
    Location where;
    std::string key; ///< Its first word, in lower case.
    std::string rest;

    /// All its words, parted at spaces and tabs. A comma between two numbers with decimal points parts them too.
    std::vector<std::string> words() const;
};

AntennaEntry read_nsma_pattern(const std::vector<PatternLine>& lines, const Location& file, Faults& faults);
AntennaEntry read_planet_pattern(const std::vector<PatternLine>& lines, const Location& file, Faults& faults);

/// Whether the lines are in NSMA's form of 1989, which has no keys.
bool is_nsma_1989(const std::vector<PatternLine>& lines);
AntennaEntry read_nsma_1989_pattern(const std::vector<PatternLine>& lines, const Location& file, Faults& faults);
AntennaEntry read_radio_mobile_pattern(const std::vector<PatternLine>& lines, const Location& file, Faults& faults);
/// `elevations` are the lines of the .el file. They are empty if there is none.
AntennaEntry read_splat_pattern(const std::vector<PatternLine>& azimuths, const std::vector<PatternLine>& elevations,
                                const Location& file, Faults& faults);

/// The file that is read together with this one: for SPLAT's x.az, the x.el beside it. Empty if there is none.
std::filesystem::path companion_of(const std::filesystem::path& file);

/// A relative pattern without a gain of its own. It is a fault unless the cuts peak near 0 dB.
AntennaEntry entry_of_relative_cuts(std::vector<Cut> cuts, const Location& file, Faults& faults);

/// The band of a pattern that states only the frequency at which it was measured.
inline std::array<double, 2> band_around(double frequency_mhz) { return {0.8 * frequency_mhz, 1.25 * frequency_mhz}; }

/// Throws InputError unless the text is such a number.
double pattern_number(std::string_view text, const Allowed& allowed, const PatternLine& line);

} // namespace rikaku
