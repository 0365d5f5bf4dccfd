#pragma once

// The screen gives each pair an upper bound on its interference, in up to three steps that are ever tighter and dearer:
// rough_bound.hpp, beam_bound.hpp and terrain_bound.hpp. This file has their tables. docs/skipping.md has the proofs.
// A bound is in mW where the anchors are receivers, and a multiple of the victim's single-entry limit where they
// transmit.

#include "rikaku/kernels/models/common/obstacles.hpp"
#include "rikaku/kernels/pairs/channels.hpp"
#include "rikaku/kernels/pairs/stations.hpp"

#include <cstdint>

namespace rikaku {

/// The bound of a pair that only the exact calculation can judge: one at the edge of the scope, at the
/// same site, on the same route or judged by distance. Such pairs are always evaluated.
inline constexpr float unbounded_mw = std::numeric_limits<float>::infinity();
/// A pair in scope has at least this bound, and one out of scope has 0.
inline constexpr float least_bound_mw = 1e-30F;

/// The screen's tables are indexed by a float's exponent and leading digits, which spaces them
/// logarithmically at the cost of a shift.
inline constexpr int bin_shift = 18;
inline constexpr int first_angle_bin = (127 - 20) << (23 - bin_shift); ///< 1 - cos(angle) = 2^-20.
inline constexpr int angle_bins = (21 << (23 - bin_shift)) + 1;        ///< Up to 1 - cos(angle) = 2.

RIKAKU_HOST_DEVICE inline int gain_base_of(int pattern) { return angle_bins * pattern; }

/// A station as the screen sees it. The CPU loads four members at a time, so those that are used together stand
/// together.
template <class Real>
struct ScreenEnd {
    Vector3<Real> position_km;
    Real height_m;
    Vector3<Real> position_rest_km; ///< What rounding the position to float left out.
    Real power_ratio;               ///< Its factor in the bound: power, feeder and limit.
    Vector3<Real> up;
    Real polarization;
    Vector3<Real> level_boresight; ///< The boresight's horizontal part, in Earth-centred axes.
    Real boresight_rise;
    Vector3<Real> to_wanted_km; ///< From a receiver to its own transmitter.
    IntOf<Real> channel;
    Real floor_column;
    Real floor_row;
    IntOf<Real> gain_base;
    IntOf<Real> carrier; ///< 0 for a receiver.
};

using ScreenStation = ScreenEnd<float>;

RIKAKU_HOST_DEVICE inline ScreenStation screen_station(const GridFrame& floor, const Station& station,
                                                       double power_db) {
    const Site& site = station.site;
    const Vector3<float> position = convert<float>(site.position_km);
    return {.position_km = position,
            .height_m = float(station.height_m),
            .position_rest_km = convert<float>(site.position_km - convert<double>(position)),
            .power_ratio = float(from_db(power_db)),
            .up = convert<float>(site.up()),
            .polarization = float(int(station.polarization)),
            .level_boresight = convert<float>(site.east() * station.boresight.x + site.north() * station.boresight.y),
            .boresight_rise = float(station.boresight.z),
            .to_wanted_km = {0, 0, 0},
            .channel = station.channel,
            .floor_column = float(floor.column_of(site.place.lon_deg)),
            .floor_row = float(floor.row_of(site.place.lat_deg)),
            .gain_base = gain_base_of(station.pattern),
            .carrier = 0};
}

RIKAKU_HOST_DEVICE inline ScreenStation screen_station(const Physics& physics, const Transmitter& tx) {
    ScreenStation end = screen_station(physics.environment.terrain.floor.frame, tx.station, tx.power_dbm);
    end.carrier = tx.carrier;
    return end;
}

/// Levels at the receiver are counted from `reference_dbm`.
RIKAKU_HOST_DEVICE inline ScreenStation screen_station(const Physics& physics, const Receiver& rx,
                                                       double reference_dbm) {
    ScreenStation end = screen_station(physics.environment.terrain.floor.frame, rx.station,
                                       rx.fade_db + rx.nominal_drop_db - rx.feeder_db - reference_dbm);
    end.to_wanted_km = convert<float>(rx.wanted_position_km - rx.station.site.position_km);
    return end;
}

/// A pattern as the rough bound sees it. With s the sine of the angle off the boresight, or 1 behind the antenna, the
/// gain is at most `side_lobes` / max(s² - `cone`, `least_off_axis`).
struct RoughPattern {
    static constexpr float least_off_axis = 2e-6F;

    float side_lobes;
    float cone; ///< It holds the main beam.
};

/// What the rough bound needs of a station.
template <class Real>
struct RoughEnd {
    Vector3<Real> position_km;
    Vector3<Real> level_boresight;
    Real levelness;  ///< The square of that vector's length, less the pattern's cone.
    Real factor;     ///< Its power ratio, its pattern's side lobes, and for a transmitter its carrier's spreading.
    Real wanted_km2; ///< The squared chord from a receiver to its own transmitter.
};

inline constexpr int rough_end_fields = sizeof(RoughEnd<float>) / sizeof(float);

/// The `RoughEnd`s stand in bundles of so many, with a row of that length for each field. A bundle is then read from
/// one stretch of memory, in whole cache lines, and neighbouring lanes read neighbouring words.
inline constexpr int bundle_size = 16;

RIKAKU_HOST_DEVICE inline std::int64_t place_in_bundles(int station, int field) {
    return std::int64_t{station & -bundle_size} * rough_end_fields +
           (field * bundle_size + (station & (bundle_size - 1)));
}

/// Squared chords that tell which pairs only the exact calculation can judge.
struct ChordLimits {
    float site_km2 = 0;        ///< Nearer stations may share a site.
    float surely_near_km2 = 0; ///< Nearer ones are in scope.
    float surely_far_km2 = 0;  ///< Farther ones are not.
};

/// What model `M`'s bound on a blocked path reads.
template <class M>
struct TerrainLimits {
    Span<const typename M::TerrainBound::Time> times; ///< By criterion. It is empty unless the study uses this bound.
    Span<const typename M::TerrainBound::template Carrier<float>> carriers;
};

struct ScreenView {
    bool peers_receive = false;

    // For the rough bound:
    Span<const float> bundles; ///< The peers. This and `channel` are padded to whole bundles.
    Span<const int> channel;
    Span<const RoughPattern> patterns;
    Span<const float> spreading; ///< By carrier: the greatest path gain times its squared distance.
    ChordLimits rough_chords;

    // For the beam bound:
    Span<const ScreenStation> peers;
    /// For each pattern, the greatest gains at or beyond each angle, as two floats rounded up to 16 bits: the co-polar
    /// one in the high half.
    Span<const int> gains;
    /// For each carrier, the least loss at or beyond each squared distance, as a power ratio. With criteria,
    /// it is the least over them of the loss plus the allowance.
    Span<const float> path_gains;
    Range distance_bins;
    ChordLimits chords;

    // For the terrain bound:
    bool bounds_terrain = false;
    OneForEach<TerrainLimits, Models> limits{};
    PathLimits paths{};
    float rad_per_column = 0; ///< Of the floor.
    float rad_per_row = 0;
};

} // namespace rikaku
