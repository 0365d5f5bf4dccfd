#pragma once

#include "rikaku/kernels/geodesy/geodesic.hpp"
#include "rikaku/kernels/grid/field_view.hpp"
#include "rikaku/kernels/grid/terrain_view.hpp"
#include "rikaku/kernels/propagation/model.hpp"
#include "rikaku/kernels/radio/pattern.hpp"
#include "rikaku/kernels/radio/system.hpp"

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
};

struct Station {
    Site site;
    double height_m; ///< Above sea level.
    double mast_m;
    Vector3<double> boresight; ///< East, north, up.
    int pattern;
    int row;     ///< The station's number in the `NetworkSpec`.
    int channel; ///< Its frequency and system together; see `ChannelTable`.
    Polarization polarization;
};

struct Transmitter {
    Station station;
    double power_dbm; ///< At the antenna, after the feeder.
    int carrier;
};

/// No transmitter is near this place, so it serves a receiver that has no wanted path.
inline constexpr double no_position_km = 1e6;

struct Receiver {
    Station station;
    double feeder_db;
    Limits limits;
    Vector3<double> wanted_position_km; ///< Where its own transmitter stands.
};

/// What a result says about a receiver or a pair, as bits.
namespace flag {

inline constexpr int obstructed_wanted_path = 1;
inline constexpr int co_sited_transmitter = 2;
inline constexpr int terrain_gap = 4;
inline constexpr int model_out_of_range = 8;

} // namespace flag

} // namespace rikaku
