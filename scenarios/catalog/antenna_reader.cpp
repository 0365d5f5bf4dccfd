#include "rikaku/kernels/radio/reference_patterns.hpp"
#include "rikaku/scenarios/catalog/array_reader.hpp"
#include "rikaku/scenarios/catalog/catalog.hpp"
#include "rikaku/scenarios/patterns/cuts.hpp"
#include "rikaku/scenarios/toml/section.hpp"

namespace rikaku {
namespace {

constexpr Allowed coefficients{-1e4, 1e4, ""};

std::vector<PatternPiece> read_curve(Section& section, const std::string& prefix) {
    if (!section.has(prefix + "pieces")) {
        return pieces_through(section.points(prefix + "points", allowed::off_axis, allowed::curve_gain));
    }
    if (section.has(prefix + "points")) {
        section.fault(prefix + "points", fmt::format("cannot be given together with {}pieces; keep one", prefix));
    }
    return read_pieces(section, prefix + "pieces", "dbi");
}

AntennaClass read_class(Section& section) {
    AntennaClass range;
    range.peak_above_dbi = section.optional_number("peak_above_dbi", allowed::gain).value_or(-infinity);
    range.peak_up_to_dbi = section.optional_number("peak_up_to_dbi", allowed::gain).value_or(infinity);
    range.only_below_1_ghz = section.has("only_below_1_ghz") && section.boolean("only_below_1_ghz", false);
    if (section.has("formula")) {
        constexpr std::array<AntennaClass::Formula, 4> formulas{
            f699_curve, [](double peak_dbi, F699Range /*range*/) { return former_mic_18ghz_curve(peak_dbi); },
            f1245_curve, [](double peak_dbi, F699Range /*range*/) { return s465_curve(peak_dbi); }};
        range.formula = formulas[section.choice("formula", {"f699", "mic-18ghz-2015", "f1245", "s465"}, 0)];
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
    if (const std::vector<double> edges = section.numbers("band_mhz", allowed::frequency);
        edges.size() == 2 && edges[0] < edges[1]) {
        entry.band_mhz = {edges[0], edges[1]};
    } else if (!edges.empty()) {
        section.fault("band_mhz", "must be [lower edge, upper edge]");
    }
    if (section.has("array")) {
        section.table("array", [&](Section& table) { read_array(table, entry); });
        return entry;
    }
    section.each("class", [&](Section& table) { entry.classes.push_back(read_class(table)); });
    if (entry.classes.empty()) {
        entry.classes.push_back(read_class(section));
    }
    return entry;
}

} // namespace rikaku
