// Planet's format: "KEY value" lines, and two cuts of "angle loss" lines. The vertical angle runs downwards.

#include "rikaku/scenarios/patterns/cuts.hpp"
#include "rikaku/scenarios/patterns/pattern_file.hpp"
#include "rikaku/scenarios/tables/units.hpp"
#include "rikaku/scenarios/text/ranges.hpp"
#include "rikaku/scenarios/text/text.hpp"

namespace rikaku {
namespace {

double planet_gain_dbi(const PatternLine& line, Faults& faults) {
    // The unit may stand before or after the number, and in brackets.
    std::string number = lower_case(line.rest);
    std::erase_if(number, [](char c) { return std::string_view("()[]").find(c) != std::string_view::npos; });
    const std::size_t unit_at = std::min(number.find("db"), number.size());
    const std::size_t unit_end = trimmed(number.substr(0, unit_at)).empty()
                                     ? std::min(number.find_first_of("+-.0123456789"), number.size())
                                     : number.size();
    const std::string unit = squeezed(number.substr(unit_at, std::max(unit_at, unit_end) - unit_at));
    if (unit != "dbi" && unit != "dbd") {
        faults.warn(line.where, finding("pattern_gain.unit"));
    }
    number.erase(unit_at, std::max(unit_at, unit_end) - unit_at);
    return tidied_db(pattern_number(number, allowed::gain, line) + (unit == "dbi" ? 0 : dipole_dbi));
}

/// The values are losses from the peak, though some makers write them as negative gains.
void check_losses(std::vector<Cut>& cuts, const Location& file, Faults& faults) {
    double least_db = infinity;
    double greatest_db = -infinity;
    for (const Cut& cut : cuts) {
        for (const auto& [angle_deg, db] : cut.points) {
            least_db = min(least_db, db);
            greatest_db = max(greatest_db, db);
        }
    }
    if (greatest_db > 1 && abs(least_db) <= 1) {
        faults.warn(file, finding("pattern_values.negative"));
        for (Cut& cut : cuts) {
            std::ranges::for_each(cut.points, [](auto& point) { point[1] = -point[1]; });
        }
    } else if (greatest_db > 1 || greatest_db < -3) {
        faults.add(file,
                   fmt::format("the values run from {:g} to {:g}, but must be losses from the peak, which is 0; they "
                               "may be absolute gains",
                               -greatest_db, -least_db));
    }
}

} // namespace

AntennaEntry read_planet_pattern(const std::vector<PatternLine>& lines, const Location& file, Faults& faults) {
    const std::size_t faults_before = faults.count();
    AntennaEntry entry{file.file, {{}}};
    std::vector<Cut> cuts;
    std::vector<double> stated_points;
    double tilt_deg = 0;
    for (const PatternLine& line : lines) {
        if (line.key == "gain") {
            entry.own_gain_dbi = planet_gain_dbi(line, faults);
        } else if (line.key == "frequency") {
            // Some makers give a range, or GHz. Then the file's band stays unknown.
            const double mhz = parse_number(trimmed(replaced_all(lower_case(line.rest), "mhz", ""))).value_or(0);
            entry.band_mhz = mhz >= 100 ? std::optional(band_around(mhz)) : std::nullopt;
        } else if (line.key == "electrical_tilt") {
            tilt_deg = parse_number(split(line.rest, ' ').front()).value_or(0);
        } else if (line.key == "horizontal" || line.key == "vertical") {
            cuts.push_back({line.where, line.key == "vertical"});
            stated_points.push_back(line.rest.empty() ? 360 : pattern_number(line.rest, {0, 1e9, "points"}, line));
        } else if (!cuts.empty() && line.key.find_first_of("0123456789+-.") == 0) {
            const double angle_deg = pattern_number(line.key, allowed::bearing, line);
            cuts.back().points.push_back({cuts.back().is_vertical ? -angle_deg : angle_deg,
                                          -pattern_number(line.rest, allowed::curve_gain, line)});
        }
    }
    for (std::size_t i = 0; i < cuts.size(); ++i) {
        cuts[i].check_count(stated_points[i], faults);
    }
    std::erase_if(cuts, [](const Cut& cut) { return cut.points.empty(); });
    if (faults.count() == faults_before && !cuts.empty()) {
        check_losses(cuts, file, faults);
    }
    if (faults.count() == faults_before) {
        entry.classes = {class_of_cuts(std::move(cuts), file, tilt_deg, faults)};
        entry.classes.front().relative = true;
    }
    return entry;
}

} // namespace rikaku
