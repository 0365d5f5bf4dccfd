// NSMA's first form, WG16.89.003. Ten lines of heading end with the band, the gain in dBi and the beam's width. Each
// cut then has a line such as "HH 37" or "ELVV 9" with its count of points, and lines of an angle and dB from the peak.

#include "rikaku/scenarios/patterns/pattern_file.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <algorithm>

namespace rikaku {
namespace {

/// The two letters of a cut's polarisations. Empty if the line begins no cut.
std::string polarizations_of(const PatternLine& line) {
    const std::vector<std::string> words = line.words();
    const std::string letters = words[0].substr(words[0].starts_with("el") ? 2 : 0);
    const bool is_cut = letters.size() == 2 && letters.find_first_not_of("hv") == std::string::npos;
    return is_cut && words.size() == 2 && parse_number(words[1]) ? letters : "";
}

bool begins_cut(const PatternLine& line) { return !polarizations_of(line).empty(); }

/// Blank lines of the heading are gone, so its figures are found by their distance from the first cut.
void read_heading(const std::vector<PatternLine>& lines, int first_cut_line, AntennaEntry& entry) {
    for (const PatternLine& line : lines) {
        std::string text = lower_case(line.key + line.rest);
        std::erase(text, ' ');
        if (line.where.line == first_cut_line - 2) {
            entry.own_gain_dbi = pattern_number(text.substr(0, text.find("dbi")), allowed::gain, line);
        } else if (const std::vector<std::string_view> edges = split(text, '-');
                   line.where.line == first_cut_line - 3 && edges.size() == 2) {
            const double low_mhz = parse_number(edges[0]).value_or(0);
            const double high_mhz = parse_number(edges[1].substr(0, edges[1].find("mhz"))).value_or(0);
            if (allowed::frequency.contains(low_mhz) && high_mhz >= low_mhz) {
                entry.band_mhz = {low_mhz, high_mhz};
            }
        }
    }
}

} // namespace

bool is_nsma_1989(const std::vector<PatternLine>& lines) { return std::ranges::any_of(lines, begins_cut); }

AntennaEntry read_nsma_1989_pattern(const std::vector<PatternLine>& lines, const Location& file, Faults& faults) {
    const std::size_t faults_before = faults.count();
    std::vector<Cut> cuts;
    std::vector<double> stated_points;
    for (const PatternLine& line : lines) {
        const std::vector<std::string> words = line.words();
        if (const std::string letters = polarizations_of(line); !letters.empty()) {
            cuts.push_back({line.where, line.key.starts_with("el"), letters[0] != letters[1]});
            stated_points.push_back(pattern_number(words[1], {0, 1e9, "points"}, line));
        } else if (!cuts.empty() && line.key != "\x1A") { // Files from DOS may end in that mark.
            cuts.back().points.push_back({pattern_number(words[0], allowed::bearing, line),
                                          pattern_number(words.size() > 1 ? words[1] : "", allowed::curve_gain, line)});
        }
    }
    for (std::size_t i = 0; i < cuts.size(); ++i) {
        cuts[i].check_count(stated_points[i], faults);
    }
    if (faults.count() > faults_before) {
        return {file.file, {{}}};
    }
    const int first_cut_line = cuts.front().where.line;
    std::erase_if(cuts, [](const Cut& cut) { return cut.points.empty(); });
    AntennaEntry entry = entry_of_relative_cuts(std::move(cuts), file, faults);
    read_heading(lines, first_cut_line, entry);
    return entry;
}

} // namespace rikaku
