#pragma once

#include "rikaku/kernels/radio/pattern.hpp"

#include <optional>
#include <string>
#include <vector>

namespace rikaku {

class Section;

/// The low channels are first + k * spacing; each pairs with itself plus the duplex spacing.
struct ChannelPlan {
    double first_mhz = 0;
    double spacing_mhz = 0;
    int count = 0;
    double duplex_mhz = 0;

    struct Place {
        int channel;
        bool is_high;
    };

    double centre_mhz(Place place) const {
        return first_mhz + place.channel * spacing_mhz + (place.is_high ? duplex_mhz : 0);
    }
    /// The channel centred on the frequency, within 10 kHz or a tenth of the spacing.
    std::optional<Place> place_of(double frequency_mhz) const;
    /// Whether the frequency lies among the high channels or the low ones, if among either.
    std::optional<bool> is_high(double frequency_mhz) const;
};

struct Band {
    double low_mhz = 0;
    double high_mhz = 0;
};

/// What the rules ask of a system's stations, apart from the interference that they may take.
struct Conditions {
    std::vector<Band> bands;
    std::vector<ChannelPlan> channels;
    std::optional<double> max_bandwidth_mhz;
    std::optional<double> max_power_dbm;
    std::optional<double> max_gain_dbi;
    std::optional<double> out_of_band_dbm_mhz; ///< From the channel's edge to 2.5 widths from its centre.
    std::optional<double> spurious_dbm_mhz;    ///< Beyond that.
    std::vector<PatternPiece> max_eirp;        ///< In dBm, by the angle off the boresight.
    double eirp_from_deg = 0;
    std::string standard_antenna;
    std::optional<double> least_input_dbm;
    std::optional<double> usual_input_dbm; ///< A level above this needs a reason.
    std::optional<double> max_input_dbm;
    std::optional<double> max_outage_percent;
    std::string coordinate_with; ///< A group of systems, whose stations must be consulted if in sight or near.
    double coordination_km = 0;
    std::string higher_modulation; ///< The system that an adaptive radio of this width is normally judged as.
    /// Whether meeting the single-entry limit is enough, where the aggregate limit is missed.
    bool one_wave_when_new = false;
    bool one_wave_when_existing = true;
};

ChannelPlan read_channel_plan(Section& section);
/// Keys that are absent leave `conditions` as it is.
void read_conditions(Section& section, Conditions& conditions);

} // namespace rikaku
