#include "rikaku/host/studies/maps/map_scope.hpp"

namespace rikaku {

Scope scope_of(const NetworkSpec& spec, const Network& network, const MapSpec& map) {
    Scope scope = network.whole(spec, map.probe_role());
    scope.probe = &map.probe;
    if (map.kind == MapKind::separation) {
        // A separation map is asked for by name, so the scope of the network's pairs does not limit it.
        scope.rows = {map.station, map.station + 1};
        scope.pairs.max_offset_mhz = infinity;
        scope.physics.max_distance_km = map.radius_km;
        scope.physics.tests_sight = true;
    }
    if (map.shares_profiles) {
        const Station& station = network.receiver(map.station).station;
        const Environment& environment = scope.physics.environment;
        const RayFan::Centre centre{station.site, station.height_m,
                                    effective_radius_km(environment.delta_n.at(station.site.place))};
        scope.fan = std::make_shared<RayFan>(environment.terrain, centre, map.radius_km, scope.physics.step_m);
        scope.physics.fan = scope.fan->view();
    }
    return scope;
}

SkipRules rules_for(const MapSpec& map, SkipRules rules) {
    rules.aim = map.kind == MapKind::reception ? Aim::sum : Aim::strongest;
    rules.exhaustive = rules.exhaustive || map.kind == MapKind::separation;
    if (map.max_eirp_dbm) {
        rules.margin_cap_db = max(rules.margin_cap_db, *map.max_eirp_dbm - map.probe_eirp_dbm);
    }
    return rules;
}

} // namespace rikaku
