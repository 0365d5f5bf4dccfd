// SPLAT's .az and .el files. Each has a first line of settings, and then lines of an angle and a field strength from
// 0 to 1. Angles in the .el file run downwards.

#include "rikaku/scenarios/patterns/pattern_file.hpp"

#include <cstddef>

namespace rikaku {
namespace {

Cut splat_cut(const std::vector<PatternLine>& lines, bool is_vertical) {
    Cut cut{lines.front().where, is_vertical};
    for (std::size_t i = 1; i < lines.size(); ++i) {
        const std::vector<std::string> words = lines[i].words();
        if (!words[0].starts_with(';')) {
            const double angle_deg = pattern_number(words[0], allowed::bearing, lines[i]);
            const double field =
                pattern_number(words.size() > 1 ? words[1] : "", {0, 1.001, "of the peak field"}, lines[i]);
            cut.points.push_back({is_vertical ? -angle_deg : angle_deg, 20 * log10(max(field, 1e-10))});
        }
    }
    return cut;
}

/// The first number of a file turns or tilts the antenna. Here the station's own aim does that.
void warn_of_mounting(const PatternLine& line, std::string_view key, Faults& faults) {
    const std::string word = line.words()[0];
    if (const double deg = pattern_number(word.substr(0, word.find(';')), allowed::bearing, line); deg != 0) {
        faults.warn(line.where, finding(key, deg));
    }
}

} // namespace

AntennaEntry read_splat_pattern(const std::vector<PatternLine>& azimuths, const std::vector<PatternLine>& elevations,
                                const Location& file, Faults& faults) {
    if (azimuths.empty()) {
        faults.add(file, "the file is empty");
        return {file.file, {{}}};
    }
    warn_of_mounting(azimuths.front(), "pattern_mounting.turns", faults);
    std::vector<Cut> cuts{splat_cut(azimuths, false)};
    if (!elevations.empty()) {
        warn_of_mounting(elevations.front(), "pattern_mounting.tilts", faults);
        cuts.push_back(splat_cut(elevations, true));
    }
    return entry_of_relative_cuts(std::move(cuts), file, faults);
}

} // namespace rikaku
