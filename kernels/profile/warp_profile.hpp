#pragma once

#include "rikaku/kernels/base/team.hpp"
#include "rikaku/kernels/grid/terrain_view.hpp"
#include "rikaku/kernels/profile/even_spacing.hpp"
#include "rikaku/kernels/profile/zone_runs.hpp"

namespace rikaku {

/// One bit for each lane of a team, and the union of all their `cell` bits.
struct ZoneVotes {
    std::uint32_t sea = 0;
    std::uint32_t inland = 0;
    int kinds = 0;
};

/// The votes of one lane.
RIKAKU_HOST_DEVICE inline ZoneVotes votes_of(int kind) {
    return {(kind & cell::sea) != 0 ? 1U : 0U, (kind & cell::inland) != 0 ? 1U : 0U, kind};
}

/// A team of one thread that can read a profile. A warp has the same `vote`, for all of its lanes.
struct SoloReader : Solo {
    template <class PerLane>
    RIKAKU_HOST_DEVICE ZoneVotes vote(const PerLane& kind_at) const {
        return votes_of(kind_at(0));
    }
};

/// A profile that a team of threads reads straight from the grid. Lane k takes points k, k + size, ...,
/// so neighbouring lanes read neighbouring cells, and nothing is stored.
template <class Team>
class WarpProfile : public EvenSpacing {
public:
    RIKAKU_HOST_DEVICE WarpProfile(const Team& team, const TerrainView& terrain, const Track& track, float distance_km)
        : EvenSpacing(track.intervals, distance_km), team_(team), terrain_(terrain), track_(track),
          share_per_step_(1 / float(track.intervals)) {}

    RIKAKU_HOST_DEVICE bool has_clutter() const { return terrain_.has_clutter(); }
    RIKAKU_HOST_DEVICE float top_m(int index) const { return point_at(index).top_m; }

    template <template <class> class Fold>
    RIKAKU_HOST_DEVICE Fold<float> fold(Range range, const Ray<float>& ray) const {
        return team_.merge([&](int lane) {
            Fold<float> part;
            for (int index = range.first + lane; index < range.last; index += Team::size) {
                part.add(point_at(index), ray);
            }
            return part;
        });
    }

    RIKAKU_HOST_DEVICE PathZones<float> zones() const {
        ZoneRuns<float> runs;
        int kinds = 0;
        for (int first = 0; first <= intervals(); first += Team::size) {
            const ZoneVotes votes = team_.vote(
                [&](int lane) { return sample(terrain_.ground, place_of(min(first + lane, intervals()))).kind; });
            runs.add_points(first, min(Team::size, intervals() + 1 - first), votes.sea, votes.inland);
            kinds |= votes.kinds;
        }
        return runs.finish(x(intervals()), unit_km(), kinds);
    }

private:
    RIKAKU_HOST_DEVICE GridPoint<float> place_of(int index) const {
        return locate(terrain_.frame, track_, x(index) * share_per_step_);
    }

    RIKAKU_HOST_DEVICE ProfilePoint<float> point_at(int index) const {
        const GridPoint<float> place = place_of(index);
        const float at = x(index);
        const float rest = x(intervals() - index);
        const float ground_m = sample(terrain_.ground, place).height_m;
        const float clutter_m = has_clutter() ? counted_clutter_m(at, sample(terrain_.clutter, place).height_m) : 0;
        return {at, at, rest, 1 / at, 1 / rest, 1, at, ground_m, ground_m + clutter_m};
    }

    Team team_;
    const TerrainView& terrain_;
    Track track_;
    float share_per_step_;
};

} // namespace rikaku
