#include "rikaku/scenarios/catalog/array_reader.hpp"

#include "rikaku/scenarios/patterns/cuts.hpp"

namespace rikaku {
namespace {

/// One number stands for both.
std::array<double, 2> read_two(Section& section, const std::string& key, const Allowed& allowed,
                               std::string_view form) {
    const std::vector<double> values = section.numbers(key, allowed);
    if (values.size() > 2) {
        section.fault(key, fmt::format("must be one number, or {}", form));
    }
    return values.empty() ? std::array<double, 2>{} : std::array{values.front(), values.back()};
}

std::array<double, 2> read_both_planes(Section& section, const std::string& key, const Allowed& allowed) {
    section.require(key);
    return read_two(section, key, allowed, "[horizontal, vertical]");
}

std::array<double, 2> read_beam_range(Section& section, const std::string& key) {
    const std::array<double, 2> range = read_two(section, key, allowed::elevation, "[least, greatest]");
    if (range[0] > range[1]) {
        section.fault(key, "must be [least, greatest]");
    }
    return range;
}

/// The gain against the peak, along the azimuth or the elevation, with the beam square to the panel.
std::vector<PatternPiece> resting_cut(const AntennaArray& array, bool is_vertical) {
    constexpr int points_per_deg = 8;
    constexpr double deepest_db = -100;
    CurvePoints points;
    for (int point = 0; point <= 180 * points_per_deg; ++point) {
        const double angle_deg = double(point) / points_per_deg;
        const Direction path = is_vertical ? Direction{0, min(angle_deg, 90.0)} : Direction{angle_deg, 0};
        points.push_back({angle_deg, max(deepest_db, array.gain_dbi(path, {}) - array.peak_dbi())});
    }
    return pieces_through(points);
}

} // namespace

void read_array(Section& section, AntennaEntry& entry) {
    const std::size_t faults_before = section.faults().count();
    constexpr Allowed elements{1, 128, "elements"};
    const AntennaArray array{
        .rows = section.whole_number("rows", elements),
        .columns = section.whole_number("columns", elements),
        .spacing_wavelengths = read_both_planes(section, "spacing_wavelengths", {0.1, 5, "wavelengths"}),
        .element_beamwidth_deg = read_both_planes(section, "element_beamwidth_deg", {5, 360, "degrees"}),
        .element_gain_dbi = section.number("element_gain_dbi", {-10, 30, "dBi"}),
        .front_to_back_db = section.number("front_to_back_db", {0, 80, "dB"}),
        .downtilt_deg = section.number("downtilt_deg", allowed::elevation, 0),
        .beam_azimuth_deg = read_beam_range(section, "beam_azimuth_deg"),
        .beam_elevation_deg = read_beam_range(section, "beam_elevation_deg")};
    AntennaClass& cuts = entry.classes.emplace_back();
    if (section.faults().count() > faults_before) {
        entry.own_gain_dbi = 0; // So that no station is also told to give a gain.
        return;
    }
    entry.array = array;
    entry.own_gain_dbi = array.peak_dbi();
    cuts.relative = true;
    cuts.co = cuts.sides[Sides::right] = cuts.sides[Sides::left] = resting_cut(array, false);
    cuts.sides[Sides::up] = cuts.sides[Sides::down] = resting_cut(array, true);
}

} // namespace rikaku
