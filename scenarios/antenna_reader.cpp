#include "rikaku/kernels/radio/reference_patterns.hpp"
#include "rikaku/scenarios/catalog.hpp"
#include "rikaku/scenarios/section.hpp"
#include "rikaku/scenarios/table_reader.hpp"

namespace rikaku {
namespace {

using Points = std::vector<std::array<double, 2>>;

constexpr Allowed coefficients{-1e4, 1e4, ""};

/// Straight in dB between the points, and flat before the first and beyond the last.
std::vector<PatternPiece> pieces_through(const Points& points) {
    std::vector<PatternPiece> pieces;
    if (points.empty()) {
        return pieces;
    }
    std::array<double, 2> from{0, points.front()[1]};
    for (const std::array<double, 2>& to : points) {
        if (to[0] > from[0]) {
            pieces.push_back({.to_deg = to[0],
                              .dbi = from[1],
                              .linear = (to[1] - from[1]) / (to[0] - from[0]),
                              .centre_deg = from[0]});
        }
        from = to;
    }
    if (from[0] < 180) {
        pieces.push_back({.to_deg = 180, .dbi = from[1]});
    }
    return pieces;
}

std::vector<PatternPiece> read_curve(Section& section, const std::string& prefix) {
    if (!section.has(prefix + "pieces")) {
        return pieces_through(section.points(prefix + "points", allowed::off_axis, allowed::curve_gain));
    }
    if (section.has(prefix + "points")) {
        section.fault(prefix + "points", fmt::format("cannot stand beside {}pieces; keep one", prefix));
    }
    return read_pieces(section, prefix + "pieces", "dbi");
}

AntennaClass read_class(Section& section) {
    AntennaClass range;
    range.peak_above_dbi = section.optional_number("peak_above_dbi", allowed::gain).value_or(-infinity);
    range.peak_up_to_dbi = section.optional_number("peak_up_to_dbi", allowed::gain).value_or(infinity);
    if (section.has("formula")) {
        constexpr std::array<AntennaClass::Formula, 2> formulas{f699_curve, former_mic_18ghz_curve};
        range.formula = formulas[section.choice("formula", {"f699", "mic-18ghz-2015"}, 0)];
        return range;
    }
    if (!section.has("pieces") && !section.has("points")) {
        section.fault("points", "is missing; give points, pieces or a formula");
    }
    range.relative = section.boolean("relative", false);
    range.co = read_curve(section, "");
    range.cross = read_curve(section, "cross_");
    range.main_lobe_to_deg = section.optional_number("main_lobe_to_deg", allowed::off_axis);
    if (range.main_lobe_to_deg) {
        range.peak_above_dbi = max(range.peak_above_dbi, 10.0); // As for F.699 itself.
    }
    return range;
}

} // namespace

std::vector<PatternPiece> read_pieces(Section& section, const std::string& key, const std::string& level_key) {
    std::vector<PatternPiece> pieces;
    const auto reached_deg = [&] { return pieces.empty() ? 0 : pieces.back().to_deg; };
    section.each(key, [&](Section& table) {
        const auto term = [&](const std::string& name) {
            return table.optional_number(name, coefficients).value_or(0);
        };
        const PatternPiece piece{table.number("to_deg", allowed::off_axis),
                                 table.number(level_key, allowed::curve_gain),
                                 term("linear"),
                                 term("log"),
                                 term("square"),
                                 table.optional_number("centre_deg", allowed::off_axis).value_or(0)};
        if (piece.to_deg <= reached_deg()) {
            table.fault("to_deg", "must be greater than that of the piece before it");
        }
        pieces.push_back(piece);
    });
    if (reached_deg() < 180) {
        section.fault(key, "must go on to 180 degrees");
    }
    return pieces;
}

AntennaEntry read_antenna(Section& section) {
    AntennaEntry entry{section.optional_text("origin").value_or(""), {}};
    section.each("class", [&](Section& table) { entry.classes.push_back(read_class(table)); });
    if (entry.classes.empty()) {
        entry.classes.push_back(read_class(section));
    }
    return entry;
}

AntennaEntry read_pattern_file(const std::filesystem::path& file, Faults& faults) {
    const std::size_t faults_before = faults.count();
    TableReader table(file, "angle_deg", faults);
    const TableReader::Column angle = table.column("angle_deg");
    const TableReader::Column gain = table.column("gain_dbi");
    const TableReader::Column cross_gain = table.optional_column("cross_dbi");
    Points co;
    Points cross;
    while (table.next_row()) {
        const double last_deg = co.empty() ? 0 : co.back()[0];
        const double angle_deg = table.number(angle, allowed::off_axis).value_or(last_deg);
        if (angle_deg < last_deg) {
            table.fault(angle, "is less than the angle before it; sort the rows by angle");
        }
        co.push_back({angle_deg, table.number(gain, allowed::curve_gain).value_or(0)});
        if (cross_gain) {
            cross.push_back({angle_deg, table.number(cross_gain, allowed::curve_gain).value_or(0)});
        }
    }
    if (faults.count() == faults_before && (co.empty() || co.front()[0] > 0 || co.back()[0] < 180)) {
        faults.add({file.string()}, "the pattern must run from 0 to 180 degrees; add the missing rows");
    }
    return {file.string(), {{.co = pieces_through(co), .cross = pieces_through(cross)}}};
}

} // namespace rikaku
