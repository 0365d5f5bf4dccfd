#pragma once

#include "rikaku/kernels/geodesy/geodesic.hpp"
#include "rikaku/kernels/grid/field_view.hpp"
#include "rikaku/kernels/grid/terrain_view.hpp"
#include "rikaku/kernels/models/models.hpp"
#include "rikaku/kernels/pairs/network_spec.hpp"
#include "rikaku/kernels/radio/pattern.hpp"
#include "rikaku/kernels/radio/system.hpp"

#include "rikaku/kernels/profile/fan_view.hpp"
#include <array>

namespace rikaku {

/// The ground and the air.
struct Environment {
    TerrainView terrain;
    FieldView delta_n;
    FieldView n0;
    double centre_lon_deg = 0; ///< The frames take longitudes within 180 degrees of this one.
};

/// All that a pair's budget needs besides its two stations.
struct Physics {
    Environment environment;
    Propagation propagation;
    double step_m = 100;
    double same_site_km = 0.1;
    double max_distance_km = 200;
    Span<const Carrier> carriers;
    PatternTable patterns;
    bool tests_sight = false;             ///< Scan every path to tell if it is in sight, as a separation map does.
    Span<const TimeCriterion> criteria{}; ///< If there are any, `propagation` has the rarest of their times.
    FanView fan{}; ///< If there is one, every path ends at its centre, and the model shares profiles.

    RIKAKU_HOST_DEVICE int criterion_count() const { return max(1, int(criteria.size)); }
    RIKAKU_HOST_DEVICE TimeCriterion criterion(int number) const {
        return criteria.empty() ? TimeCriterion{propagation.settings.time} : criteria[number];
    }
};

struct Station {
    Site site;
    double height_m; ///< Above sea level.
    double mast_m;
    Vector3<double> boresight; ///< East, north, up.
    int pattern;
    int row;     ///< The station's number in the `NetworkSpec`; -1 for a map's probe.
    int channel; ///< Its frequency and system together; see `ChannelTable`.
    Polarization polarization;
    Ties ties{};
    std::uint32_t frequency_khz = 0;

    RIKAKU_HOST_DEVICE bool is_grouped_with(const Station& other) const {
        return ties.group != 0 && ties.group == other.ties.group;
    }
};

inline double ground_height_m(const Environment& environment, LatLon place) {
    place.lon_deg = unwrap_lon(place.lon_deg, environment.centre_lon_deg);
    return sample(environment.terrain.ground, locate(environment.terrain.frame, place)).height_m;
}

/// A station on the ground of `environment`, not yet aimed and on no channel.
inline Station place_station(const Environment& environment, const StationSpec& spec, Polarization polarization,
                             int row) {
    const LatLon at{spec.place.lat_deg, unwrap_lon(spec.place.lon_deg, environment.centre_lon_deg)};
    const double ground_m = spec.ground_m ? *spec.ground_m : ground_height_m(environment, spec.place);
    const double mast_m = spec.altitude_m ? *spec.altitude_m - ground_m : spec.mast_m;
    return {make_site(at), ground_m + mast_m, mast_m, {}, spec.pattern, row, 0, polarization};
}

inline Vector3<double> boresight_towards(double azimuth_deg, double elevation_deg) {
    return direction_of(bearing_of(azimuth_deg), std::tan(elevation_deg * radians_per_degree));
}

struct Transmitter {
    Station station;
    double power_dbm; ///< At the antenna, after the feeder.
    int carrier;
    float atpc_range_db = 0;
};

struct Receiver {
    Station station;
    double feeder_db;
    Limits limits;
    /// Where its own transmitter stands; far from any, if it has none.
    Vector3<double> wanted_position_km{1e6, 1e6, 1e6};
    float fade_db = 0;                ///< The fade margin, by which interference from other routes counts more.
    float same_route_stricter_db = 0; ///< Lowers the single-entry limit on its own route.
    float xpic_db = 0;
    float nominal_drop_db = 0; ///< See `NetworkSpec::nominal_drop_db`.

    /// What its canceller takes off a transmitter, if their polarisations are opposite.
    RIKAKU_HOST_DEVICE float xpic_against_db(const Station& tx) const {
        return tx.ties.twins == station.ties.twins && tx.ties.twins != 0 && tx.frequency_khz == station.frequency_khz
                   ? xpic_db
                   : 0;
    }
};

/// What a result says about a receiver or a pair, as bits.
namespace flag {

inline constexpr int obstructed_wanted_path = 1;
inline constexpr int co_sited_transmitter = 2;
inline constexpr int terrain_gap = 4;
inline constexpr int model_out_of_range = 8;

} // namespace flag

} // namespace rikaku
