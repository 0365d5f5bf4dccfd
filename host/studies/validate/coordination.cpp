#include "rikaku/host/runtime/sight.hpp"
#include "rikaku/host/studies/validate/rules.hpp"

namespace rikaku {
namespace {

/// Two summits of 3,800 m see no farther.
constexpr double farthest_sight_km = 510;

struct Observatory {
    std::string name;
    StationSpec station;
    const SystemEntry* system;
};

/// The scenario's protected stations, and the catalogue's sites that none of those stands for.
std::vector<Observatory> observatories_of(const Scenario& scenario) {
    const Catalog& catalog = scenario.catalog;
    std::vector<Observatory> all;
    for (int row = static_cast<int>(scenario.link_labels.size()); row < scenario.network.receiver_count(); ++row) {
        all.push_back({scenario.receiver_id(row), scenario.network.receiver_of(row),
                       &catalog.systems.at(scenario.system_name_of(row))});
    }
    for (const auto& [name, site] : catalog.sites) {
        const Observatory known{name, {site.place, site.height_m}, &catalog.systems.at(site.system)};
        if (std::ranges::none_of(all, [&](const Observatory& other) {
                return other.system->groups == known.system->groups &&
                       geodesic_between(make_site(other.station.place), make_site(known.station.place)).distance_km < 1;
            })) {
            all.push_back(known);
        }
    }
    return all;
}

bool is_on_terrain(const CheckedScenario& checked, const Observatory& observatory) {
    return checked.terrain.ground.empty() || checked.terrain.ground.covers(observatory.station.place);
}

/// Calls `visit` with each row, an observatory that its system must mind, and the distance between them.
template <class Visit>
void for_each_observatory_near(const Scenario& scenario, Range rows, const Visit& visit) {
    const std::vector<Observatory> observatories = observatories_of(scenario);
    for (int row = rows.first; row < rows.last; ++row) {
        const Conditions& conditions = scenario.conditions_of(row);
        if (conditions.coordinate_with.empty() || scenario.network.links[row].tx.is_absent) {
            continue;
        }
        const Site site = make_site(scenario.network.links[row].tx.place);
        for (const Observatory& observatory : observatories) {
            const double distance_km = geodesic_between(site, make_site(observatory.station.place)).distance_km;
            if (observatory.system->is_in(conditions.coordinate_with) &&
                distance_km <= max(farthest_sight_km, conditions.coordination_km)) {
                visit(row, observatory, distance_km);
            }
        }
    }
}

} // namespace

std::vector<StudyArea::End> coordination_ends(const CheckedScenario& checked, Range rows) {
    std::vector<StudyArea::End> ends;
    for_each_observatory_near(checked.scenario, rows, [&](int row, const Observatory& observatory, double distance_km) {
        if (is_on_terrain(checked, observatory)) {
            ends.push_back({checked.scenario.network.links[row].tx.place, distance_km});
            ends.push_back({observatory.station.place, distance_km});
        }
    });
    return ends;
}

void find_coordination_needs(Findings& findings) {
    const Physics& physics = findings.network().physics();
    const auto judge = [&](int row, const Observatory& observatory, double distance_km) {
        const Words where = words("part.observatory", distance_km, observatory.name);
        const double within_km = findings.scenario().conditions_of(row).coordination_km;
        if (distance_km <= within_km) {
            findings.add(row, finding("coordination.near", where, within_km));
            return;
        }
        if (!is_on_terrain(findings.study().inputs(), observatory)) {
            findings.add(row, finding("coordination.off_terrain", where));
            return;
        }
        const Station& tx = findings.network().transmitter(row).station;
        const Station site = place_station(physics.environment, observatory.station, Polarization::other, -1);
        const int flags = sight_flags(physics, tx, site, geodesic_between(tx.site, site.site));
        if (flags == 0) {
            findings.add(row, finding("coordination.in_sight", where));
        } else if ((flags & flag::obstructed_wanted_path) == 0) {
            findings.add(row, finding("coordination.gap", where));
        }
    };
    for_each_observatory_near(findings.scenario(), findings.rows(), judge);
}

} // namespace rikaku
