#include "rikaku/scenarios/readers/map_reader.hpp"

#include "rikaku/kernels/grid/map_frames.hpp"
#include "rikaku/scenarios/readers/station_reader.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <algorithm>

namespace rikaku {
namespace {

void add_map(Section& section, Scenario& scenario, MapRequest request, const Bounds& bounds, double cell_arcsec) {
    if (request.name == "overview" || std::ranges::count(scenario.maps, request.name, &MapRequest::name) > 0) {
        section.fault("name",
                      fmt::format("makes the map {}, but that name is taken; choose another", in_quotes(request.name)));
    }
    const double per_deg = 3600 / cell_arcsec;
    const double columns = cells_in(bounds.east - bounds.west, per_deg);
    const double rows = cells_in(bounds.north - bounds.south, per_deg);
    if (columns * rows > most_map_cells) {
        section.fault(
            "cell_arcsec",
            fmt::format("makes a map of {:.0f} by {:.0f} cells, or {:.0f} million, and the limit is {:.0f} million; "
                        "cell_arcsec = {:g} would fit",
                        columns, rows, columns * rows / 1e6, most_map_cells / 1e6,
                        cell_arcsec_for_share(cell_arcsec, most_map_cells / (columns * rows))));
        return;
    }
    request.spec.frame = frame_over(bounds, per_deg);
    scenario.maps.push_back(std::move(request));
}

void add_separation_maps(Section& section, Scenario& scenario, MapRequest request, double cell_arcsec) {
    request.spec.radius_km = section.number("radius_km", {0.01, allowed::path_length.greatest, "km"}, 50);
    request.spec.coordination_km = section.number("coordination_km", {0, allowed::path_length.greatest, "km"}, 50);
    const std::string name = request.name;
    const bool names_several =
        section.holds_list("station") || (section.holds_word("station", "all") && !scenario.find_receiver("all"));
    for (const int row : read_receiver_rows(section, "station", scenario)) {
        const LatLon centre = scenario.network.receiver_of(row).place;
        if (std::isnan(centre.lat_deg + centre.lon_deg)) {
            continue;
        }
        const Bounds bounds = whole_cells_over(bounds_around(centre, request.spec.radius_km), 3600 / cell_arcsec);
        if (!allowed::latitude.contains(bounds.south) || !allowed::latitude.contains(bounds.north)) {
            section.fault("radius_km", "reaches beyond latitude 84; lower it");
            continue;
        }
        request.spec.station = row;
        request.name = names_several ? name + "-" + plain_name(scenario.receiver_id(row)) : name;
        add_map(section, scenario, request, bounds, cell_arcsec);
    }
}

void check_shared_profiles(Section& section, const Scenario& scenario, MapKind kind) {
    if (kind != MapKind::separation) {
        section.fault("shared_profiles", R"(needs kind = "separation")");
    } else if (!shares_profiles(scenario.network.propagation.model)) {
        section.fault("shared_profiles", R"(needs propagation.model = "p452")");
    }
}

} // namespace

std::string plain_name(std::string text) {
    const auto is_odd = [](char c) {
        const auto byte = static_cast<unsigned char>(c);
        return byte < 0x80 && std::isalnum(byte) == 0 && c != '-' && c != '_';
    };
    std::ranges::replace_if(text, is_odd, '_');
    return text;
}

std::vector<int> read_receiver_rows(Section& section, const std::string& key, const Scenario& scenario) {
    section.require(key);
    std::vector<int> rows;
    for (const std::string& id : section.texts(key)) {
        if (const std::optional<int> row = scenario.find_receiver(id)) {
            if (scenario.network.receiver_of(*row).is_absent) {
                section.fault(key, "names a row that has no receiver");
            }
            rows.push_back(*row);
        } else if (id == "all" && !scenario.protected_labels.empty()) {
            for (int next = static_cast<int>(scenario.link_labels.size()); next < scenario.network.receiver_count();
                 ++next) {
                rows.push_back(next);
            }
        } else {
            section.fault(key, id == "all" ? "stands for the protected stations, but there are none"
                                           : scenario.unknown_receiver(id));
        }
    }
    return rows;
}

std::optional<Bounds> read_bounds(Section& section) {
    section.require("bounds");
    const std::vector<double> edges = section.numbers("bounds", allowed::longitude);
    if (edges.empty()) {
        return std::nullopt;
    }
    if (edges.size() == 4 && allowed::latitude.contains(edges[0]) && allowed::latitude.contains(edges[2])) {
        // An east edge below the west one means that the map crosses longitude 180.
        const Bounds bounds{edges[0], edges[1], edges[2], edges[3] < edges[1] ? edges[3] + 360 : edges[3]};
        if (bounds.south < bounds.north && bounds.west < bounds.east && bounds.east - bounds.west <= 180) {
            return bounds;
        }
    }
    section.fault(
        "bounds",
        "must be [south, west, north, east] in degrees, within 84 degrees of the equator and at most 180 wide");
    return std::nullopt;
}

std::string read_plain_name(Section& section) {
    std::string name = section.text("name");
    if (name != plain_name(name) || name.starts_with('-') || name.size() > 100) {
        section.fault("name", "may hold only up to 100 letters, digits, - and _, and may not begin with -");
    }
    return name;
}

double cell_arcsec_for_share(double cell_arcsec, double share) {
    const double least = 1.01 * cell_arcsec / sqrt(share);
    const double unit = exp10(floor(log10(least)) - 1);
    return std::ceil(least / unit) * unit;
}

void check_eirp_maps(const Scenario& scenario, Faults& faults) {
    const NetworkSpec& network = scenario.network;
    for (const auto& [name, where, spec] : scenario.maps) {
        for (int row = 0; spec.max_eirp_dbm && faults.count() == 0 && row < network.receiver_count(); ++row) {
            if (network.systems[network.emission_of(row).system].keep_away_km.contains(
                    spec.probe.channels.front().system)) {
                faults.add(where, fmt::format("the map {} cannot give an EIRP, since {} judges its probe by distance "
                                              "and not by level; remove max_eirp_dbm",
                                              in_quotes(name), in_quotes(scenario.receiver_id(row))));
            }
        }
    }
}

void read_map(Section& section, Scenario& scenario, Equipment& equipment) {
    MapRequest request{read_plain_name(section), section.location()};
    MapSpec& spec = request.spec;
    spec.kind = MapKind(section.choice("kind", {map_kind_names.begin(), map_kind_names.end()}, 0));
    spec.land_only = section.boolean("land_only", false);
    section.table("probe",
                  [&](Section& probe) { spec.probe = read_probe(probe, equipment, spec.kind != MapKind::reception); });
    spec.max_eirp_dbm = section.optional_number("max_eirp_dbm", {-100, 200, "dBm"});
    if (spec.max_eirp_dbm && spec.kind != MapKind::siting) {
        section.fault("max_eirp_dbm", R"(needs kind = "siting")");
    } else if (spec.max_eirp_dbm && section.faults().count() == 0) {
        spec.probe_eirp_dbm = spec.probe.power_dbm - spec.probe.station.feeder_db +
                              scenario.network.patterns[spec.probe.station.pattern].peak_dbi;
    }
    spec.shares_profiles = section.boolean("shared_profiles", false);
    if (spec.shares_profiles) {
        check_shared_profiles(section, scenario, spec.kind);
    }
    const double cell_arcsec = section.number("cell_arcsec", {0.001, 3600, "arc seconds"}, 3);
    if (spec.kind == MapKind::separation) {
        add_separation_maps(section, scenario, request, cell_arcsec);
    } else if (const std::optional<Bounds> bounds = read_bounds(section)) {
        add_map(section, scenario, request, *bounds, cell_arcsec);
    }
}

} // namespace rikaku
