#pragma once

#include "rikaku/scenarios/patterns/antenna_entry.hpp"
#include "rikaku/scenarios/text/faults.hpp"
#include "rikaku/scenarios/text/ranges.hpp"

#include <algorithm>
#include <filesystem>
#include <map>

namespace rikaku {

/// Reads an NSMA or Planet file, or a table of angles and gains. Throws InputError if it is not text.
AntennaEntry read_pattern_file(const std::filesystem::path& file, Faults& faults);

/// A line of a maker's file that is not blank.
struct PatternLine {
    Location where;
    std::string key; ///< Its first word, in lower case.
    std::string rest;
};

AntennaEntry read_nsma_pattern(const std::vector<PatternLine>& lines, const Location& file, Faults& faults);
AntennaEntry read_planet_pattern(const std::vector<PatternLine>& lines, const Location& file, Faults& faults);

/// Throws InputError unless the text is such a number.
double pattern_number(std::string_view text, const Allowed& allowed, const PatternLine& line);

} // namespace rikaku
