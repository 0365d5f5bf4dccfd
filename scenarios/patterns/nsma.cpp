// The NSMA's format, which is also TIA/EIA-804: "KEY:,value" lines, and cuts of "angle,gain" lines.

#include "rikaku/scenarios/patterns/cuts.hpp"
#include "rikaku/scenarios/patterns/pattern_file.hpp"
#include "rikaku/scenarios/tables/units.hpp"
#include "rikaku/scenarios/text/ranges.hpp"
#include "rikaku/scenarios/text/text.hpp"

namespace rikaku {
namespace {

/// How near a pattern's greatest value must be to the stated gain, or to 0, to show which of the two it is counted
/// from.
constexpr double peak_slack_db = 3;

class NsmaReader {
public:
    NsmaReader(Location file, Faults& faults)
        : file_(std::move(file)), faults_(&faults), faults_before_(faults.count()), units_line_(file_) {}

    void take(const PatternLine& line) {
        std::string whole = line.key + " " + line.rest;
        whole.resize(std::min(whole.find('!'), whole.size()));
        std::ranges::replace_if(whole, [](char c) { return c == ';' || c == '\t'; }, ',');
        const std::vector<std::string_view> cells = split(whole, ',');
        if (line.rest.starts_with(':')) {
            take_key(line, lower_case(trimmed(cells.size() > 1 ? cells[1] : split(whole, ':').back())));
        } else if (!cuts_.empty() && !has_ended_ && whole.find_first_not_of(", ") != std::string::npos) {
            cuts_.back().points.push_back(
                {pattern_number(cells[0], allowed::bearing, line),
                 pattern_number(cells.size() > 1 ? cells[1] : "", allowed::curve_gain, line)});
        }
    }

    AntennaEntry finish() {
        check_counts();
        const std::vector<std::string_view> units = split(units_, '/');
        const std::string_view pattern_unit = trimmed(units.back());
        const bool in_dbd = trimmed(units.front()) == "dbd";
        if (units.size() != 2 || (!in_dbd && trimmed(units.front()) != "dbi") ||
            (pattern_unit != "dbi" && pattern_unit != "dbd" && pattern_unit != "dbr" && pattern_unit != "lin")) {
            faults_->add(units_line_,
                         fmt::format("GUNITS is {}; it must give the units of the gain (DBI or DBD) and of the "
                                     "pattern (DBI, DBD, DBR or LIN), as in DBI/DBR",
                                     in_quotes(units_)));
        }
        AntennaEntry entry{file_.file, {{}}};
        if (faults_->count() > faults_before_) {
            return entry;
        }
        const double to_dbi = in_dbd ? dipole_dbi : 0;
        entry.own_gain_dbi = gain_ ? std::optional(tidied_db(*gain_ + to_dbi)) : std::nullopt;
        if (pattern_unit == "lin") {
            change_values([](double field) { return 20 * log10(max(field, 1e-10)); });
        } else if (pattern_unit != "dbr") {
            const double above_db = pattern_unit == "dbd" ? dipole_dbi : 0;
            entry.own_gain_dbi = entry.own_gain_dbi.value_or(greatest_db() + above_db);
            change_values([&](double db) { return db + above_db - entry.own_gain_dbi.value_or(0); });
        }
        mend_contradiction(pattern_unit, entry.own_gain_dbi.value_or(0));
        if (has_spherical_cuts_) {
            warn_if_cuts_differ();
        }
        entry.classes = {class_of_cuts(std::move(cuts_), file_, tilt_deg_, *faults_)};
        entry.classes.front().relative = true;
        if (has_spherical_cuts_) {
            entry.classes.front().sides = {};
        }
        if (allowed::frequency.contains(band_mhz_[0]) && band_mhz_[1] >= band_mhz_[0]) {
            entry.band_mhz = band_mhz_[0] == band_mhz_[1] ? band_around(band_mhz_[0]) : band_mhz_;
        }
        return entry;
    }

private:
    void take_key(const PatternLine& line, const std::string& value) {
        if (line.key == "gunits") {
            units_ = value;
            units_line_ = line.where;
        } else if (line.key == "mdgain" && !value.empty()) {
            gain_ = pattern_number(value, allowed::gain, line);
        } else if (line.key == "lowfrq" || line.key == "hghfrq") {
            band_mhz_[line.key == "lowfrq" ? 0 : 1] = parse_number(value).value_or(0);
        } else if (line.key == "eltilt") {
            tilt_deg_ = parse_number(value).value_or(0);
        } else if (line.key == "numcut") {
            stated_cuts_ += pattern_number(value, {0, 1e6, "cuts"}, line);
        } else if (line.key == "patcut") {
            const bool is_spherical = parse_number(value).has_value();
            has_spherical_cuts_ = has_spherical_cuts_ || is_spherical;
            if (!is_spherical && value != "h" && value != "az" && value != "v" && value != "el") {
                faults_->add(line.where,
                             fmt::format("the cut {} is not known; write AZ, H, EL, V or an angle", in_quotes(value)));
            }
            cuts_.push_back({line.where, value == "v" || value == "el"});
            stated_points_.emplace_back();
        } else if (line.key == "polari" && !cuts_.empty()) {
            const std::vector<std::string_view> pair = split(value, '/');
            cuts_.back().is_cross_polar = trimmed(pair.front()) != trimmed(pair.back());
        } else if (line.key == "nupoin" && !cuts_.empty()) {
            stated_points_.back() = pattern_number(value, {0, 1e9, "points"}, line);
        }
        has_ended_ = has_ended_ || line.key == "endfil";
    }

    /// A spherical cut is named by its angle around the boresight. Makers count that angle from different planes.
    void warn_if_cuts_differ() const {
        const auto first = std::ranges::find(cuts_, false, &Cut::is_cross_polar);
        if (std::ranges::any_of(cuts_,
                                [&](const Cut& cut) { return !cut.is_cross_polar && cut.points != first->points; })) {
            faults_->warn(file_, finding("pattern_cut.unnamed"));
        }
    }

    void check_counts() {
        for (std::size_t i = 0; i < cuts_.size(); ++i) {
            const auto count = double(cuts_[i].points.size());
            if (count == 0 || stated_points_[i].value_or(count) != count) {
                faults_->add(cuts_[i].where,
                             fmt::format("the cut has {} points, but NUPOIN says {}; the file may be cut short", count,
                                         stated_points_[i].value_or(0)));
            }
        }
        if (cuts_.empty() || double(cuts_.size()) < stated_cuts_) {
            faults_->add(file_, fmt::format("the file has {} cuts (PATCUT), but should have {}; it may be cut short",
                                            cuts_.size(), max(stated_cuts_, 1.0)));
        }
    }

    template <class Change>
    void change_values(const Change& change) {
        for (Cut& cut : cuts_) {
            std::ranges::for_each(cut.points, [&](auto& point) { point[1] = tidied_db(change(point[1])); });
        }
    }

    double greatest_db() const { return std::ranges::max(cuts_, {}, &Cut::greatest_db).greatest_db(); }

    /// The values are now meant to be relative, so they peak at 0 unless GUNITS is wrong about them.
    void mend_contradiction(std::string_view unit, double gain_dbi) {
        const bool says_relative = unit == "dbr" || unit == "lin";
        const double peak_db = greatest_db();
        const double to_dbi = unit == "dbd" ? dipole_dbi : 0;
        const double other_peak_db = says_relative ? gain_.value_or(0) : to_dbi - gain_dbi;
        if (unit != "lin" && abs(peak_db) > 0.5 && abs(peak_db - other_peak_db) < min(abs(peak_db), peak_slack_db)) {
            faults_->warn(units_line_, says_relative ? finding("pattern_values.absolute", peak_db)
                                                     : finding("pattern_values.relative", gain_dbi));
            change_values([&](double db) { return db - other_peak_db; });
        } else if (peak_db > 1 || peak_db < -peak_slack_db) {
            faults_->add(units_line_,
                         fmt::format("by GUNITS the pattern peaks {:g} dB {} the antenna's gain; correct GUNITS or "
                                     "MDGAIN, so that it is clear whether the values are relative or absolute",
                                     abs(peak_db), peak_db > 0 ? "above" : "below"));
        }
    }

    Location file_;
    Faults* faults_;
    std::size_t faults_before_;
    Location units_line_;
    std::string units_;
    std::optional<double> gain_;
    double tilt_deg_ = 0;
    double stated_cuts_ = 0;
    std::vector<Cut> cuts_;
    std::vector<std::optional<double>> stated_points_;
    std::array<double, 2> band_mhz_{};
    bool has_spherical_cuts_ = false;
    bool has_ended_ = false;
};

} // namespace

AntennaEntry read_nsma_pattern(const std::vector<PatternLine>& lines, const Location& file, Faults& faults) {
    NsmaReader reader(file, faults);
    std::ranges::for_each(lines, [&](const PatternLine& line) { reader.take(line); });
    return reader.finish();
}

} // namespace rikaku
