#include "rikaku/scenarios/readers/map_reader.hpp"

#include "rikaku/kernels/grid/bounds.hpp"
#include "rikaku/scenarios/readers/station_reader.hpp"
#include "rikaku/scenarios/text/text.hpp"

#include <algorithm>

namespace rikaku {
namespace {

/// A name that serves as a netCDF group and in a file's name.
std::string plain_name(std::string text) {
    const auto is_odd = [](char c) {
        const auto byte = static_cast<unsigned char>(c);
        return byte < 0x80 && std::isalnum(byte) == 0 && c != '-' && c != '_';
    };
    std::ranges::replace_if(text, is_odd, '_');
    return text;
}

/// The box around a circle, out to whole cells of a world-wide lattice, as elevation models have them.
Bounds bounds_around(LatLon centre, double radius_km, double per_deg) {
    const Bounds box = Bounds{centre.lat_deg, centre.lon_deg, centre.lat_deg, centre.lon_deg}.widened(radius_km);
    return {floor(box.south * per_deg) / per_deg, floor(box.west * per_deg) / per_deg,
            std::ceil(box.north * per_deg) / per_deg, std::ceil(box.east * per_deg) / per_deg};
}

std::vector<int> read_stations(Section& section, const Scenario& scenario, bool& names_several) {
    section.require("station");
    std::vector<int> rows;
    names_several = section.holds_list("station");
    for (const std::string& id : section.texts("station")) {
        if (const std::optional<int> row = scenario.find_receiver(id)) {
            if (scenario.network.receiver_of(*row).is_absent) {
                section.fault("station", "names a row that has no receiver");
            }
            rows.push_back(*row);
        } else if (id == "all" && !scenario.protected_labels.empty()) {
            names_several = true;
            for (int next = static_cast<int>(scenario.link_labels.size()); next < scenario.network.receiver_count();
                 ++next) {
                rows.push_back(next);
            }
        } else {
            section.fault("station", id == "all" ? "stands for the protected stations, but there are none"
                                                 : scenario.unknown_receiver(id));
        }
    }
    return rows;
}

void add_map(Section& section, Scenario& scenario, MapRequest request, const Bounds& bounds, double cell_arcsec) {
    if (request.name == "overview" || std::ranges::count(scenario.maps, request.name, &MapRequest::name) > 0) {
        section.fault("name",
                      fmt::format("makes the map {}, but that name is taken; choose another", in_quotes(request.name)));
    }
    const double per_deg = 3600 / cell_arcsec;
    // GDAL needs two cells each way to find a map's position.
    const auto cells_in = [&](double deg) { return max(2.0, std::ceil(deg * per_deg - 1e-6)); };
    const double columns = cells_in(bounds.east - bounds.west);
    const double rows = cells_in(bounds.north - bounds.south);
    if (columns * rows > most_map_cells) {
        section.fault(
            "cell_arcsec",
            fmt::format("makes a map of {:.0f} by {:.0f} cells, or {:.0f} million, and the limit is {:.0f} million; "
                        "cell_arcsec = {:g} would fit",
                        columns, rows, columns * rows / 1e6, most_map_cells / 1e6,
                        cell_arcsec_for_share(cell_arcsec, most_map_cells / (columns * rows))));
        return;
    }
    request.spec.frame = {
        {bounds.north - 0.5 / per_deg, bounds.west + 0.5 / per_deg}, per_deg, per_deg, to_int(columns), to_int(rows)};
    scenario.maps.push_back(std::move(request));
}

void add_separation_maps(Section& section, Scenario& scenario, MapRequest request, double cell_arcsec) {
    request.spec.radius_km = section.number("radius_km", {0.01, allowed::path_length.greatest, "km"}, 50);
    request.spec.coordination_km = section.number("coordination_km", {0, allowed::path_length.greatest, "km"}, 50);
    const std::string name = request.name;
    bool names_several = false;
    for (const int row : read_stations(section, scenario, names_several)) {
        const LatLon centre = scenario.network.receiver_of(row).place;
        if (std::isnan(centre.lat_deg + centre.lon_deg)) {
            continue;
        }
        const Bounds bounds = bounds_around(centre, request.spec.radius_km, 3600 / cell_arcsec);
        if (!allowed::latitude.contains(bounds.south) || !allowed::latitude.contains(bounds.north)) {
            section.fault("radius_km", "reaches beyond latitude 84; lower it");
            continue;
        }
        request.spec.station = row;
        request.name = names_several ? name + "-" + plain_name(scenario.receiver_id(row)) : name;
        add_map(section, scenario, request, bounds, cell_arcsec);
    }
}

} // namespace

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

void read_map(Section& section, Scenario& scenario, Equipment& equipment) {
    MapRequest request{read_plain_name(section), section.location()};
    MapSpec& spec = request.spec;
    spec.kind = MapKind(section.choice("kind", {map_kind_names.begin(), map_kind_names.end()}, 0));
    spec.land_only = section.boolean("land_only", false);
    section.table("probe",
                  [&](Section& probe) { spec.probe = read_probe(probe, equipment, spec.kind != MapKind::reception); });
    const double cell_arcsec = section.number("cell_arcsec", {0.001, 3600, "arc seconds"}, 3);
    if (spec.kind == MapKind::separation) {
        add_separation_maps(section, scenario, request, cell_arcsec);
    } else if (const std::optional<Bounds> bounds = read_bounds(section)) {
        add_map(section, scenario, request, *bounds, cell_arcsec);
    }
}

} // namespace rikaku
