#pragma once

// A *spread* is the distribution of all that is random at a device's end of a path: its antenna's gain, its clutter
// loss and its building's loss. It depends on the path's length and elevation, and is tabulated for classes of those.

#include "rikaku/kernels/base/team.hpp"
#include "rikaku/kernels/models/common/clutter.hpp"
#include "rikaku/kernels/sharing/levels.hpp"

namespace rikaku {

struct Spread {
    int first; ///< Where it starts in the table's arrays.
    int size;
    int lowest; ///< The gain of its first entry, in bins.
    float mean; ///< The mean gain, as a ratio.
};

/// Which spread a deployment's path has.
struct SpreadClasses {
    /// Elevations have twice this many classes, and one more. They are a quarter of a degree apart at the horizon.
    static constexpr int steepest = 80;
    static constexpr float half_way_slope = 0.35F;
    /// Class 0 is for paths too short for clutter loss. The others go up by this many for each doubling.
    static constexpr int per_octave = 4;
    static constexpr int farthest = 1 + 3 * per_octave;

    int first = 0;
    bool by_elevation = false;
    bool by_distance = false;
    float frequency_ghz = 0;

    RIKAKU_HOST_DEVICE int elevations() const { return by_elevation ? 2 * steepest + 1 : 1; }
    int distances() const { return by_distance ? farthest + 1 : 1; }

    RIKAKU_HOST_DEVICE int distance_class(float distance_km) const {
        if (!by_distance || distance_km < float(least_clutter_path_km)) {
            return 0;
        }
        return distance_km >= float(full_clutter_path_km)
                   ? farthest
                   : to_int(1.5F + per_octave * std::log2(distance_km / float(least_clutter_path_km)));
    }
    RIKAKU_HOST_DEVICE static float distance_km_of(int distance_class) {
        return float(least_clutter_path_km) * std::exp2(float(distance_class - 1) / per_octave);
    }
    static double elevation_deg_of(int elevation_class) {
        const double way = double(elevation_class - steepest) / steepest;
        return std::atan2(half_way_slope * way, 1 - abs(way)) / radians_per_degree;
    }

    /// `slope` is the tangent of the elevation at which the path leaves the device.
    RIKAKU_HOST_DEVICE int spread_of(int distance_class, float slope) const {
        const int elevation_class =
            by_elevation ? to_int(steepest * (1 + slope / (abs(slope) + half_way_slope)) + 0.5F) : 0;
        return first + distance_class * elevations() + elevation_class;
    }

    /// The gain that makes up for the difference between a path's median clutter loss and that of its class.
    RIKAKU_HOST_DEVICE float correction_db(int distance_class, float distance_km) const {
        if (distance_class == 0 || distance_km >= float(full_clutter_path_km)) {
            return 0;
        }
        return terrestrial_clutter_db(frequency_ghz, distance_km_of(distance_class), 0.0F) -
               terrestrial_clutter_db(frequency_ghz, distance_km, 0.0F);
    }
};

struct SpreadTable {
    Span<const Spread> spreads;
    Span<const float> shares;
    Span<const float> power_below; ///< The mean power of the entries before each, as a ratio to its own level.

    /// Adds so many devices to a histogram. `level_db` is the level of one whose spread gives it 0 dB.
    template <class Team, class Count>
    RIKAKU_HOST_DEVICE void add(const Team& team, int which, float level_db, float devices, Count* histogram) const {
        const Spread spread = spreads[which];
        const float over_lowest_db = max(level_db - level::lowest_db, -300.0F);
        const int start = min(to_int(floor(over_lowest_db * level::bins_per_db + 0.5F)) + spread.lowest,
                              level::bin_count - spread.size);
        const int skipped = max(0, -start);
        if (skipped >= spread.size) {
            team.once([&] { histogram[0] += devices * spread.mean * exp10(over_lowest_db / 10); });
            return;
        }
        const float* const from = &shares[spread.first + skipped];
        Count* const to = histogram + (start + skipped);
        for_each_index(team, spread.size - skipped, [=](int entry) { to[entry] += devices * from[entry]; });
        if (skipped > 0) {
            team.once([&] { histogram[0] += devices * power_below[spread.first + skipped]; });
        }
    }
};

} // namespace rikaku
