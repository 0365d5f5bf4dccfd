#pragma once

#include "rikaku/kernels/grid/grid_frame.hpp"
#include "rikaku/kernels/pairs/network_spec.hpp"

#include <array>
#include <cstdint>
#include <vector>

namespace rikaku {

enum class MapKind : std::uint8_t {
    separation, ///< The probe transmits, and one receiver is judged.
    siting,     ///< The probe transmits, and the worst of all receivers is judged.
    reception,  ///< The probe receives from all transmitters.
};

inline constexpr std::array<const char*, 3> map_kind_names{"separation", "siting", "reception"};

/// The imagined station at each cell's centre.
struct ProbeSpec {
    StationSpec station;            ///< Without a place.
    std::vector<Emission> channels; ///< They differ only in frequency.
    double azimuth_deg = 0;
    double elevation_deg = 0;
    double power_dbm = 0;
    double wanted_dbm = 0;
    double fade_margin_db = 0;
    bool aims_everywhere = false; ///< Its pattern is then its greatest gain all round.

    /// The probe as a row. It stands at sea level until it is given a cell.
    LinkSpec link_on(const Emission& channel, Role role) const {
        LinkSpec link = LinkSpec::of_one(role, station, channel);
        link.tx.ground_m = link.rx.ground_m = 0;
        link.power_dbm = power_dbm;
        link.wanted_dbm = wanted_dbm;
        link.fade_margin_db = fade_margin_db;
        return link;
    }
};

struct MapSpec {
    MapKind kind = MapKind::separation;
    GridFrame frame;
    ProbeSpec probe;
    bool land_only = false;

    // Of a separation map:
    int station = -1; ///< The receiver's row.
    double radius_km = 0;
    double coordination_km = 0;
    bool shares_profiles = false; ///< Its paths take most of their terrain from a `RayFan`.

    /// A siting map with this also gives each channel's greatest permitted EIRP, up to this ceiling.
    std::optional<double> max_eirp_dbm;
    double probe_eirp_dbm = 0;
    bool tells_criterion = false; ///< The scenario has several criteria.

    Role probe_role() const { return kind == MapKind::reception ? Role::receiver : Role::transmitter; }
    int eirp_layer_count() const { return max_eirp_dbm ? static_cast<int>(probe.channels.size()) : 0; }
    /// Margin and flags; sight and coordination, or the deciding station; and two more if there is a choice of
    /// channels. The deciding criterion and those of the EIRP follow.
    int layer_count() const {
        return 2 + (kind == MapKind::separation ? 2 : 1) + (probe.channels.size() > 1 ? 2 : 0) +
               (tells_criterion ? 1 : 0) + eirp_layer_count();
    }
};

} // namespace rikaku
