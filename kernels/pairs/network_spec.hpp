#pragma once

// A study's stations and settings as plain numbers, checked and free of names.

#include "rikaku/kernels/geodesy/site.hpp"
#include "rikaku/kernels/models/models.hpp"
#include "rikaku/kernels/pairs/criteria.hpp"
#include "rikaku/kernels/radio/pattern.hpp"
#include "rikaku/kernels/radio/system.hpp"

#include <algorithm>
#include <optional>
#include <vector>

namespace rikaku {

struct StationSpec {
    LatLon place;
    double mast_m = 0; ///< Above the ground.
    int pattern = 0;
    double feeder_db = 0;
    std::optional<double> ground_m;   ///< The terrain's height there, if it has been looked up already.
    std::optional<double> altitude_m; ///< Above sea level. If it is given, `mast_m` follows from it.
    /// A link's end is aimed at the far end, except for what these two state.
    std::optional<float> azimuth_deg;
    std::optional<float> elevation_deg;
    /// The table's row lacks this end, so no station is made of it. It holds the place of the other end.
    bool is_absent = false;

    bool has_own_aim() const { return azimuth_deg || elevation_deg; }
};

/// What ties a row to other rows. Rows are tied if they have the same number, other than 0.
struct Ties {
    int group = 0; ///< Its rows do not count as each other's interferers.
    int twins = 0; ///< Its rows run between the same two sites. A canceller works among those of one frequency.

    bool operator==(const Ties&) const = default;
};

struct Emission {
    double frequency_mhz = 0;
    int system = 0;
    Polarization polarization = Polarization::other;
};

/// The engine gives one result for each *anchor*, from all of its *peers*. In a run the anchors are the victims, and
/// their peers are the interferers. In a siting map the anchors are transmitting probes, and their peers are victims.
enum class Role : std::uint8_t { receiver, transmitter };

/// A row of the link table: a transmitter and its receiver, or one of the two.
struct LinkSpec {
    StationSpec tx;
    StationSpec rx;
    Emission emission;
    double power_dbm = 0;
    Ties ties;
    float xpic_db = 0;                ///< What a canceller takes off a twin of the opposite polarisation.
    std::optional<double> wanted_dbm; ///< It stands in for the computed level.
    float atpc_range_db = 0;          ///< How far the nominal power lies below `power_dbm`.
    double fade_margin_db = 0;        ///< Of a receiver without a path.

    /// A row of one station alone.
    static LinkSpec of_one(Role role, const StationSpec& station, const Emission& emission) {
        LinkSpec link{station, station, emission};
        (role == Role::receiver ? link.tx : link.rx).is_absent = true;
        return link;
    }

    /// Takes the row out. The others keep their numbers.
    void remove() { tx.is_absent = rx.is_absent = true; }
    bool is_removed() const { return tx.is_absent && rx.is_absent; }
    bool has_both_ends() const { return !tx.is_absent && !rx.is_absent; }
    /// Whether the wanted level is computed along the direct ray.
    bool has_direct_path() const { return has_both_ends() && !wanted_dbm; }
};

/// A receiver without a link.
struct ProtectedSpec {
    StationSpec station;
    Emission emission;
    double azimuth_deg = 0;
    double elevation_deg = 0;
    std::optional<double> wanted_dbm;
    double fade_margin_db = 0;
};

struct PropagationSettings {
    Model model{};
    double time_percent = 50;
    double step_m = 100;
    OwnSettings own;
    Air air;
    bool gas = true;

    Propagation propagation() const { return {model, {make_time_share(time_percent), own}}; }
};

struct PairSettings {
    double max_distance_km = 200;
    std::optional<double> max_offset_mhz; ///< If absent, 1.5 times the sum of the two channel widths.
    double same_site_m = 100;
    double xpd_db = 30;
    double tolerance_db = 0.05;
    double margin_cap_db = 20;
    bool sums_polarizations = false; ///< As powers, by ITU-R F.699.
};

/// Receivers are numbered through the links and then on through the protected stations.
struct NetworkSpec {
    std::vector<LinkSpec> links;
    std::vector<ProtectedSpec> protected_stations;
    std::vector<RadioSystem> systems;
    std::vector<Pattern> patterns;
    PropagationSettings propagation;
    PairSettings pairs;
    /// If there are none, the systems' limits hold as they are, at the time percentage of `propagation`.
    std::vector<TimeCriterion> criteria;
    bool charges_diffraction = false; ///< A wanted level is less its path's diffraction loss.

    /// How far a receiver's limits fall at nominal power. Only a ratio to the wanted level follows that level.
    float nominal_drop_db(const LinkSpec& link) const {
        const bool follows = systems[link.emission.system].criterion.kind == Criterion::Kind::carrier_ratio;
        return follows && std::ranges::any_of(criteria, &TimeCriterion::is_nominal) ? link.atpc_range_db : 0;
    }
    /// Any row, also that of a protected station.
    LinkSpec link_of(std::size_t row) const {
        if (row < links.size()) {
            return links[row];
        }
        const ProtectedSpec& station = protected_stations[row - links.size()];
        LinkSpec link = LinkSpec::of_one(Role::receiver, station.station, station.emission);
        link.wanted_dbm = station.wanted_dbm;
        link.fade_margin_db = station.fade_margin_db;
        return link;
    }
    const Emission& emission_of(std::size_t row) const {
        return row < links.size() ? links[row].emission : protected_stations[row - links.size()].emission;
    }
    const StationSpec& receiver_of(std::size_t row) const {
        return row < links.size() ? links[row].rx : protected_stations[row - links.size()].station;
    }
    int receiver_count() const { return static_cast<int>(links.size() + protected_stations.size()); }
};

} // namespace rikaku
