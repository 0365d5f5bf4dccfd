#include "rikaku/scenarios/readers/station_reader.hpp"

#include "rikaku/kernels/geodesy/geostationary.hpp"
#include "rikaku/scenarios/readers/format_reader.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <set>

namespace rikaku {
namespace {

LatLon read_degrees(Section& section) {
    if (look_swapped(section.peek_number("lat").value_or(0), section.peek_number("lon").value_or(unread))) {
        section.fault("lat", "cannot be a latitude; lat and lon seem to be swapped");
        return {unread, unread};
    }
    return {section.number("lat", allowed::latitude), section.number("lon", allowed::longitude)};
}

LatLon read_place(Section& section) {
    const Datum datum = read_datum(section);
    const LatLon given = datum.has_degrees() ? read_degrees(section)
                                             : LatLon{section.number("lat", allowed::grid_coordinate),
                                                      section.number("lon", allowed::grid_coordinate)};
    const std::optional<LatLon> place = datum.to_wgs84(given.lat_deg, given.lon_deg);
    if (std::isnan(given.lat_deg + given.lon_deg) || (place && allowed::latitude.contains(place->lat_deg))) {
        return place.value_or(LatLon{unread, unread});
    }
    section.fault("lat", "with its lon lies outside the area of the station's crs");
    return {unread, unread};
}

int checked(const Lookup& lookup, Section& section, const std::string& key) {
    if (!lookup.problem.empty()) {
        section.fault(key, lookup.problem);
    }
    return lookup.index;
}

Polarization read_polarization(Section& section) {
    const std::optional<Polarization> value = parse_polarization(section.text("polarization", "unknown"));
    if (!value) {
        section.fault("polarization", fmt::format("is not known; write {}", polarization_choices));
    }
    return value.value_or(Polarization::other);
}

/// `system` is given if its limits will be needed.
std::optional<double> read_wanted_level(Section& section, const Equipment& equipment, std::optional<int> system) {
    if (system && equipment.needs_wanted_level(*system) && !section.has("wanted_dbm")) {
        section.fault("wanted_dbm", "is missing; this system's limit is a ratio to the wanted level");
    }
    return section.optional_number("wanted_dbm", allowed::level);
}

double read_fade_margin(Section& section, const Equipment& equipment, std::optional<int> system) {
    if (system && equipment.needs_fade_margin(*system) && !section.has("fade_margin_db")) {
        section.fault("fade_margin_db", "is missing; this system's limits hold while the wanted signal fades");
    }
    return section.optional_number("fade_margin_db", allowed::fade).value_or(0);
}

/// A catalogue's site supplies the keys that the station does not give.
void take_site_defaults(Section& section, const Catalog& catalog) {
    const std::optional<std::string> name = section.optional_text("site");
    if (!name) {
        return;
    }
    const auto found = catalog.sites.find(*name);
    if (found == catalog.sites.end()) {
        section.fault("site", "is not a known site; " + suggestion(*name, names_of(catalog.sites)));
        return;
    }
    const SiteEntry& site = found->second;
    section.set_default("id", *name);
    section.set_default("lat", site.place.lat_deg);
    section.set_default("lon", site.place.lon_deg);
    section.set_default("height_m", site.height_m);
    section.set_default("frequency_mhz", site.frequency_mhz);
    section.set_default("system", site.system);
}

void read_aim(Section& section, ProtectedSpec& spec) {
    if (!section.has("satellite_lon")) {
        spec.azimuth_deg = section.holds_word("antenna", "omni") ? section.number("azimuth_deg", allowed::bearing, 0)
                                                                 : section.number("azimuth_deg", allowed::bearing);
        spec.elevation_deg = section.number("elevation_deg", allowed::elevation, 0);
        return;
    }
    for (const char* key : {"azimuth_deg", "elevation_deg"}) {
        if (section.has(key)) {
            section.fault(key, "cannot be given together with satellite_lon; keep one");
        }
    }
    // The ground's height is not known yet. A kilometre of it would lower the aim by under 0.002 degrees.
    const auto [azimuth_deg, elevation_deg] = geostationary_pointing(
        spec.station.place, spec.station.mast_m, section.number("satellite_lon", allowed::longitude));
    if (elevation_deg < 0) {
        section.fault(
            "satellite_lon",
            fmt::format("is {:.1f} degrees below the station's horizon; east is positive, and west is negative",
                        -elevation_deg));
    }
    spec.azimuth_deg = azimuth_deg;
    spec.elevation_deg = elevation_deg;
}

/// All but the place.
StationSpec read_mount(Section& section, Equipment& equipment, double frequency_mhz) {
    const int pattern = read_station_antenna(section, equipment, frequency_mhz);
    return {{}, section.number("height_m", allowed::mast), pattern, section.number("feeder_db", allowed::feeder, 0)};
}

} // namespace

int read_station_antenna(Section& section, Equipment& equipment, double frequency_mhz) {
    const std::string antenna = section.text("antenna", "omni");
    std::optional<double> gain_dbi;
    if (antenna == "omni") {
        gain_dbi = section.number("gain_dbi", allowed::gain, 0);
    } else if (const std::optional<double> own_dbi = equipment.own_gain_dbi(antenna)) {
        gain_dbi = section.number("gain_dbi", allowed::gain, *own_dbi);
    } else if (section.require("gain_dbi")) {
        gain_dbi = section.optional_number("gain_dbi", allowed::gain);
    }
    return checked(equipment.pattern(antenna, gain_dbi, frequency_mhz), section, "antenna");
}

std::optional<int> read_system_name(Section& section, Equipment& equipment) {
    const std::string name = section.has("bandwidth_mhz") ? section.text("system", "generic") : section.text("system");
    if (name.empty()) {
        return std::nullopt;
    }
    std::optional<double> bandwidth_mhz;
    if (equipment.is_scalable(name)) {
        bandwidth_mhz = section.optional_number("bandwidth_mhz", allowed::bandwidth);
    } else if (section.has("bandwidth_mhz")) {
        section.fault("bandwidth_mhz", "has no effect on a system of fixed width; remove one of them");
    }
    const Lookup& lookup = equipment.system(name, bandwidth_mhz);
    checked(lookup, section, "system");
    return lookup.problem.empty() ? std::optional(lookup.index) : std::nullopt;
}

std::vector<double> read_frequencies(Section& section) {
    section.require("frequency_mhz");
    std::vector<double> frequencies_mhz = section.numbers("frequency_mhz", allowed::frequency);
    std::set<double> listed;
    for (const double frequency_mhz : frequencies_mhz) {
        if (!listed.insert(frequency_mhz).second) {
            section.fault("frequency_mhz", fmt::format("lists {:g} twice; keep one", frequency_mhz));
        }
    }
    return frequencies_mhz;
}

ProtectedSpec read_protected_station(Section& section, Equipment& equipment, const Datum& of_tables) {
    if (!of_tables.is_wgs84() && !section.has("crs") && !section.has("site")) {
        section.faults().warn(section.location(), finding("station_crs"));
    }
    take_site_defaults(section, equipment.catalog());
    ProtectedSpec spec;
    const double frequency_mhz = section.number("frequency_mhz", allowed::frequency);
    spec.station = read_mount(section, equipment, frequency_mhz);
    spec.station.place = read_place(section);
    const std::optional<int> system = read_system_name(section, equipment);
    spec.emission = {frequency_mhz, system.value_or(0), read_polarization(section)};
    read_aim(section, spec);
    spec.wanted_dbm = read_wanted_level(section, equipment, system);
    spec.fade_margin_db = read_fade_margin(section, equipment, system);
    return spec;
}

ProbeSpec read_probe(Section& section, Equipment& equipment, bool transmits) {
    const std::size_t faults_before = section.faults().count();
    const std::vector<double> frequencies_mhz = read_frequencies(section);
    ProbeSpec probe{read_mount(section, equipment, frequencies_mhz.empty() ? unread : frequencies_mhz.front())};
    const std::optional<int> system = read_system_name(section, equipment);
    const Polarization polarization = read_polarization(section);
    for (const double frequency_mhz : frequencies_mhz) {
        probe.channels.push_back({frequency_mhz, system.value_or(0), polarization});
    }
    // One probe may be copied between the kinds of map, so each takes the other's level without using it.
    probe.power_dbm = transmits ? section.number("power_dbm", allowed::power)
                                : section.optional_number("power_dbm", allowed::power).value_or(0);
    probe.wanted_dbm = read_wanted_level(section, equipment, transmits ? std::nullopt : system).value_or(0);

    probe.fade_margin_db = read_fade_margin(section, equipment, transmits ? std::nullopt : system);
    if (section.holds_number("pointing")) {
        probe.azimuth_deg = section.number("pointing", allowed::bearing);
        probe.elevation_deg = section.number("elevation_deg", allowed::elevation, 0);
    } else if (lower_case(section.text("pointing", "worst")) != "worst") {
        section.fault("pointing", "must be \"worst\" or an azimuth in degrees");
    } else if (section.faults().count() == faults_before) {
        probe.aims_everywhere = true;
        probe.station.pattern = equipment.aimed_everywhere(probe.station.pattern);
    }
    return probe;
}

} // namespace rikaku
