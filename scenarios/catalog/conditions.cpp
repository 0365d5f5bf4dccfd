#include "rikaku/scenarios/catalog/conditions.hpp"

#include "rikaku/scenarios/catalog/catalog.hpp"
#include "rikaku/scenarios/toml/section.hpp"

namespace rikaku {
namespace {

void read_name(Section& section, const std::string& key, std::string& name) {
    name = section.holds_word(key, "none") ? "" : section.optional_text(key).value_or(name);
}

void read_spectrum_use(Section& section, Conditions& conditions) {
    if (section.has("bands_mhz")) {
        conditions.bands.clear();
        for (const auto& [low_mhz, high_mhz] : section.points("bands_mhz", allowed::frequency, allowed::frequency)) {
            if (high_mhz <= low_mhz) {
                section.fault("bands_mhz", "must be a list of [lower edge, upper edge]");
            }
            conditions.bands.push_back({low_mhz, high_mhz});
        }
    }
    if (section.has("channels")) {
        conditions.channels.clear();
        section.each("channels", [&](Section& plan) { conditions.channels.push_back(read_channel_plan(plan)); });
    }
    section.update("max_bandwidth_mhz", allowed::bandwidth, conditions.max_bandwidth_mhz);
    section.update("out_of_band_dbm_mhz", allowed::level, conditions.out_of_band_dbm_mhz);
    section.update("spurious_dbm_mhz", allowed::level, conditions.spurious_dbm_mhz);
}

} // namespace

std::optional<ChannelPlan::Place> ChannelPlan::place_of(double frequency_mhz) const {
    for (const bool high : {false, true}) {
        const double steps = std::round((frequency_mhz - centre_mhz({0, high})) / spacing_mhz);
        const Place place{to_int(clamp(steps, 0.0, count - 1.0)), high};
        if (abs(centre_mhz(place) - frequency_mhz) <= min(0.01, spacing_mhz / 10)) {
            return place;
        }
    }
    return std::nullopt;
}

std::optional<bool> ChannelPlan::is_high(double frequency_mhz) const {
    if (const std::optional<Place> place = place_of(frequency_mhz)) {
        return place->is_high;
    }
    for (const bool high : {false, true}) {
        if (frequency_mhz >= centre_mhz({0, high}) - spacing_mhz / 2 &&
            frequency_mhz <= centre_mhz({count - 1, high}) + spacing_mhz / 2) {
            return high;
        }
    }
    return std::nullopt;
}

ChannelPlan read_channel_plan(Section& section) {
    const double widest_mhz = allowed::frequency.greatest;
    return {section.number("first_mhz", allowed::frequency), section.number("spacing_mhz", allowed::bandwidth),
            section.whole_number("count", {1, 100000, ""}), section.number("duplex_mhz", {0, widest_mhz, "MHz"})};
}

void read_conditions(Section& section, Conditions& conditions) {
    read_spectrum_use(section, conditions);
    section.update("max_power_dbm", allowed::power, conditions.max_power_dbm);
    section.update("max_gain_dbi", allowed::gain, conditions.max_gain_dbi);
    if (section.has("max_eirp")) {
        conditions.max_eirp = read_pieces(section, "max_eirp", "dbm");
    }
    section.update("eirp_from_deg", allowed::off_axis, conditions.eirp_from_deg);
    read_name(section, "standard_antenna", conditions.standard_antenna);
    section.update("least_input_dbm", allowed::level, conditions.least_input_dbm);
    section.update("usual_input_dbm", allowed::level, conditions.usual_input_dbm);
    section.update("max_input_dbm", allowed::level, conditions.max_input_dbm);
    section.update("max_outage_percent", {0.001, 100, "percent"}, conditions.max_outage_percent);
    read_name(section, "coordinate_with", conditions.coordinate_with);
    section.update("coordination_km", {0, allowed::path_length.greatest, "km"}, conditions.coordination_km);
    read_name(section, "higher_modulation", conditions.higher_modulation);
    conditions.one_wave_when_new = section.boolean("one_wave_when_new", conditions.one_wave_when_new);
    conditions.one_wave_when_existing = section.boolean("one_wave_when_existing", conditions.one_wave_when_existing);
}

} // namespace rikaku
