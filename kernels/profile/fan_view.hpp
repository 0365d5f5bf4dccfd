#pragma once

#include "rikaku/kernels/profile/zone_runs.hpp"

namespace rikaku {

/// A *fan* holds the profiles of many rays from one station, in summary. Each ray is cut into *stretches* of a few
/// steps. Places on a ray are counted in the fan's own steps from the station.
struct FanView {
    static constexpr int stretch_steps = 16;

    /// What a path that ends in one stretch needs to know of its ray.
    struct Stretch {
        float area;   ///< The integral of the height, from the station to the start of the stretch.
        float moment; ///< The same for the height times the place.
        float mean_m;
        float horizon;         ///< The place of the station's horizon, among the earlier stretches.
        float clutter_horizon; ///< The same over the top of the clutter.
        ZoneRuns<float> earlier_zones;
        std::uint16_t sea; ///< One bit for each of its points, as has `inland`.
        std::uint16_t inland;
        int kinds; ///< The union of the `cell` bits, up to its end.
    };

    int rays = 0; ///< It is 0 if there is no fan.
    int stretches_per_ray = 0;
    float step_km = 0;
    // These three go ray by ray. The last two tell of each stretch's highest point, and may be read past their end.
    Span<const Stretch> stretches;
    Span<const float> peak_places;
    Span<const float> peaks_m;

    /// The rays cross a square around the station at equal distances, so finding one needs no trigonometry.
    RIKAKU_HOST_DEVICE int nearest_ray(float east, float north) const {
        const float lean = north / (abs(east) + abs(north));
        const int ray = to_int((east >= 0 ? 1 - lean : 3 + lean) * 0.25F * float(rays) + 0.5F);
        return ray < rays ? ray : 0;
    }
    Bearing bearing_of_ray(int ray) const {
        const double quarters = 4.0 * ray / rays;
        const double north = abs(quarters - 2) - 1;
        const double east = (1 - abs(north)) * (quarters < 2 ? 1 : -1);
        return {east / std::hypot(east, north), north / std::hypot(east, north)};
    }
};

} // namespace rikaku
