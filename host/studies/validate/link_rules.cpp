#include "rikaku/host/runtime/sight.hpp"
#include "rikaku/host/studies/validate/rules.hpp"
#include "rikaku/scenarios/bands.hpp"

#include <map>

namespace rikaku {
namespace {

struct Excess {
    double db = -infinity;
    double angle_deg = 0;
};

/// Where a pattern stands highest above a curve, from an angle outwards.
Excess greatest_excess(const Pattern& pattern, const Pattern& limit, double from_deg) {
    std::vector<double> angles{from_deg};
    for (int step = 0; step <= 3600; ++step) {
        angles.push_back(step / 20.0);
    }
    for (const Pattern* curve : {&pattern, &limit}) {
        for (const PatternPiece& piece : curve->co) {
            angles.insert(angles.end(), {piece.to_deg - 1e-9, piece.to_deg});
        }
    }
    Excess greatest;
    for (const double angle_deg : angles) {
        const double db = pattern.gain_dbi(angle_deg) - limit.gain_dbi(angle_deg);
        if (angle_deg >= from_deg && db > greatest.db + 1e-6) {
            greatest = {db, angle_deg};
        }
    }
    return greatest;
}

/// The highest point of a spectrum between two offsets, leaving out a step at the first.
double highest_between_db(const OffsetCurve& spectrum, double from_mhz, double to_mhz) {
    double highest_db = max(level_db(spectrum, from_mhz), level_db(spectrum, to_mhz));
    for (const Corner& corner : spectrum) {
        highest_db =
            corner.offset_mhz > from_mhz && corner.offset_mhz < to_mhz ? max(highest_db, corner.db) : highest_db;
    }
    return highest_db;
}

class LinkRules {
public:
    explicit LinkRules(Findings& findings) : findings_(&findings), scenario_(&findings.scenario()) {}

    void apply(int row) {
        row_ = row;
        link_ = &scenario_->network.links[row];
        system_ = &scenario_->network.systems[link_->emission.system];
        conditions_ = &scenario_->conditions_of(row);
        check_frequency();
        if (!link_->tx.is_absent) {
            check_power();
            check_antenna("part.transmitting", link_->tx.pattern);
        }
        if (link_->rx.is_absent) {
            return;
        }
        check_antenna("part.receiving", link_->rx.pattern);
        const Network& network = findings_->network();
        add(level_finding(*scenario_, network.receiver(row), network.wanted(row).level_dbm));
        check_path();
        add(outage_finding(findings_->study(), network.physics(), network.stations(row), link_->emission));
    }

private:
    /// What follows from a system and a pattern alone.
    struct Fit {
        Excess over_eirp; ///< At 0 dBm.
        Excess over_mask;
        std::string no_mask;
    };

    void add(const std::optional<Finding>& finding) {
        if (finding) {
            findings_->add(row_, *finding);
        }
    }

    const Fit& fit_of(int pattern_index) {
        const auto [entry, is_new] = fits_.try_emplace({link_->emission.system, pattern_index});
        if (!is_new) {
            return entry->second;
        }
        Fit& fit = entry->second;
        const Pattern& pattern = scenario_->network.patterns[pattern_index];
        if (!conditions_->max_eirp.empty()) {
            fit.over_eirp = greatest_excess(pattern, {infinity, conditions_->max_eirp}, conditions_->eirp_from_deg);
        }
        const std::string& standard = conditions_->standard_antenna;
        if (!standard.empty() && standard != scenario_->pattern_names[pattern_index]) {
            const AntennaEntry& antenna = scenario_->catalog.antennas.at(standard);
            if (const std::optional<Pattern> mask = antenna.pattern(pattern.peak_dbi, link_->emission.frequency_mhz)) {
                fit.over_mask = greatest_excess(pattern, *mask, 0);
            } else {
                fit.no_mask = antenna.refusal(pattern.peak_dbi);
            }
        }
        return fit;
    }

    void hold_below(const char* rule, const Words& what, double value, std::optional<double> limit,
                    std::string_view unit) {
        if (limit && value > *limit + printed_db) {
            add(finding(rule, words("part.over_limit", what, value, unit, *limit)));
        }
    }

    void check_frequency() {
        const double centre_mhz = link_->emission.frequency_mhz;
        const Band used{centre_mhz - system_->occupied_mhz / 2, centre_mhz + system_->occupied_mhz / 2};
        if (scenario_->breaks_band(row_, centre_mhz)) {
            add(finding("band", used.low_mhz, used.high_mhz, scenario_->system_name_of(row_),
                        band_words(conditions_->bands)));
        }
        const auto lists = [&](const ChannelPlan& plan) { return plan.place_of(centre_mhz).has_value(); };
        if (!conditions_->channels.empty() && std::ranges::none_of(conditions_->channels, lists)) {
            add(finding("channel", centre_mhz, scenario_->system_name_of(row_)));
        }
        hold_below("bandwidth", words("part.width"), system_->occupied_mhz, conditions_->max_bandwidth_mhz, "MHz");
    }

    void check_power() {
        hold_below("power", words("part.power"), link_->power_dbm, conditions_->max_power_dbm, "dBm");
        hold_below("gain", words("part.gain"), scenario_->network.patterns[link_->tx.pattern].peak_dbi,
                   conditions_->max_gain_dbi, "dBi");
        const double density_dbm_mhz = link_->power_dbm - to_db(max(1.0, system_->occupied_mhz));
        const double width_mhz = system_->channel_mhz;
        hold_below("unwanted_emission", words("part.out_of_band"),
                   density_dbm_mhz + highest_between_db(system_->spectrum, width_mhz / 2, 2.5 * width_mhz),
                   conditions_->out_of_band_dbm_mhz, "dBm/MHz");
        hold_below("unwanted_emission", words("part.spurious"),
                   density_dbm_mhz + highest_between_db(system_->spectrum, 2.5 * width_mhz, infinity),
                   conditions_->spurious_dbm_mhz, "dBm/MHz");
        const Excess& excess = fit_of(link_->tx.pattern).over_eirp;
        const double fed_dbm = link_->power_dbm - link_->tx.feeder_db;
        if (fed_dbm + excess.db > printed_db) {
            const double eirp_dbm = fed_dbm + scenario_->network.patterns[link_->tx.pattern].gain_dbi(excess.angle_deg);
            hold_below("off_axis_eirp", words("part.off_axis_eirp", excess.angle_deg), eirp_dbm,
                       eirp_dbm - (fed_dbm + excess.db), "dBm");
        }
    }

    void check_antenna(std::string_view end, int pattern) {
        const Fit& fit = fit_of(pattern);
        if (!fit.no_mask.empty()) {
            add(finding("gain.no_mask", words(end), conditions_->standard_antenna, fit.no_mask));
        }
        if (fit.over_mask.db > printed_db) {
            add(finding("antenna_mask", words(end), scenario_->pattern_names[pattern], fit.over_mask.db,
                        conditions_->standard_antenna, fit.over_mask.angle_deg));
        }
    }

    void check_path() {
        const int flags = wanted_path_flags(findings_->network(), row_);
        if ((flags & flag::obstructed_wanted_path) != 0) {
            add(finding(scenario_->network.charges_diffraction ? "obstructed_path.charged" : "obstructed_path"));
        } else if ((flags & flag::terrain_gap) != 0) {
            add(finding("obstructed_path.gap"));
        }
    }

    Findings* findings_;
    const Scenario* scenario_;
    std::map<std::pair<int, int>, Fit> fits_;
    // Of the row in hand:
    int row_ = 0;
    const LinkSpec* link_ = nullptr;
    const RadioSystem* system_ = nullptr;
    const Conditions* conditions_ = nullptr;
};

} // namespace

void find_link_breaches(Findings& findings) {
    LinkRules rules(findings);
    for (int row = findings.rows().first; row < findings.rows().last; ++row) {
        rules.apply(row);
    }
}

} // namespace rikaku
