#pragma once

#include "rikaku/results/run_result.hpp"

#include <functional>
#include <numeric>
#include <optional>

namespace rikaku {

/// A level of I/N, and half the width of its 95 % confidence interval.
struct UncertainLevel {
    float db = -std::numeric_limits<float>::infinity();
    float error_db = 0;
};

/// What some of the deployments do to one receiver.
struct SharingCurve {
    std::vector<UncertainLevel> levels; ///< By `SharingResult::percents`.
    UncertainLevel mean;
    UncertainLevel margin{std::numeric_limits<float>::infinity()}; ///< The least over the criteria.
    /// The greatest factor on the densities at which it passes. It is worked out only for a limit.
    float density_factor = std::numeric_limits<float>::quiet_NaN();

    bool fails() const { return margin.db < 0; }
};

enum class BandOverlap : std::int8_t {
    out_of_scope,
    adjacent, ///< A deployment's channel is within `pairs.max_offset_mhz`.
    in_band,  ///< A deployment's channel overlaps the receiver's.
};

struct SharingVictim {
    int row = 0;
    BandOverlap overlap = BandOverlap::out_of_scope;
    double noise_dbm = 0;
    /// That of all deployments together, and then that of each alone.
    std::vector<SharingCurve> curves;
    std::vector<SharingCurve> by_snapshots; ///< The same without margins, if there are snapshots.
    float exclusion_km = 0;
    int flags = 0;
    std::int64_t paths = 0;
    std::vector<float> limits_db; ///< By `SharingResult::percents`: the greatest I/N allowed, or NaN.
    bool is_cut_by_scope = false; ///< It passes, but devices beyond `pairs.max_distance_km` could make it fail.

    const SharingCurve& all() const { return curves.front(); }
    /// One deployment's share of the mean.
    double share_percent(std::size_t deployment) const {
        return std::isinf(all().mean.db) ? 0 : 100 * from_db(curves[deployment + 1].mean.db - all().mean.db);
    }
};

/// The most that keeps the failing receivers within the limit. Either may be infinite.
struct SharingLimit {
    double power_change_db = 0;
    double density_factor = 0; ///< NaN if no density is concerned.
};

/// The cells from which devices must be kept, so that one station passes.
struct ExclusionZone {
    std::string map;
    int row = 0;
    double mapped_percent = 0; ///< The share of the mean interference that comes from within the map.
    double area_km2 = 0;
    double farthest_km = 0;
};

struct SharingResult {
    RunResult links; ///< The links among themselves, as a plain run gives them.
    std::vector<std::string> deployments;
    std::vector<double> percents;       ///< From the greatest down.
    std::vector<SharingVictim> victims; ///< The receivers within the deployments' scope of frequency, by row.
    std::optional<double> limit_percent;
    std::vector<SharingLimit> limits; ///< As a victim's curves.
    std::vector<ExclusionZone> zones;
    std::uint64_t seed = 1;
    std::int64_t snapshots = 0;
    std::int64_t snapshot_paths = 0;

    /// Those behind the curves and the exclusion radii.
    std::int64_t paths() const {
        return std::transform_reduce(victims.begin(), victims.end(), std::int64_t{0}, std::plus(),
                                     std::mem_fn(&SharingVictim::paths));
    }
};

} // namespace rikaku
