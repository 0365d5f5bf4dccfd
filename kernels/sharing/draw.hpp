#pragma once

// A sample's way from the guide to the histograms.

#include "rikaku/kernels/base/random.hpp"
#include "rikaku/kernels/sharing/importance.hpp"

namespace rikaku {

/// The first of some rising values that exceeds `value`, or else the last.
template <class T>
RIKAKU_HOST_DEVICE int first_above(const T* values, int count, T value) {
    int low = 0;
    for (int high = count - 1; low < high;) {
        const int middle = (low + high) / 2;
        const bool is_above = values[middle] > value;
        high = is_above ? middle : high;
        low = is_above ? low : middle + 1;
    }
    return low;
}

/// Draws a place and a height, and plans the path from there as if the ground were at sea level. Each replicate takes
/// one sample from each stratum of equal importance. So the samples go once round the compass, in their order.
RIKAKU_HOST_DEVICE inline void draw_sample(const SamplingView& view, const SamplingJob& job, const Guide& guide,
                                           int number, Sample& drawn, PairPath& path) {
    drawn = {};
    path = {};
    Random random(Random::branch(job.seed, number));
    const int strata = job.samples / SamplingJob::replicates;
    const int stratum = number / SamplingJob::replicates;
    const double per_stratum = guide.sector_ends[Fan::sectors - 1] / strata;
    const double mark = per_stratum * random.between(stratum, stratum + 1);
    const int sector = first_above(guide.sector_ends, Fan::sectors, mark);
    const int ring = first_above(guide.cumulative + std::ptrdiff_t{sector} * Fan::rings, Fan::rings,
                                 mark - (sector > 0 ? guide.sector_ends[sector - 1] : 0));
    const CellImportance cell(view, guide, sector, ring);
    const Emitter& emitter = view.emitters[job.emitter];
    const DeviceHeight* const heights = &view.heights[emitter.heights.first];
    float left = float(random.between(0, 1)) * cell.of_all(heights, emitter.heights.size());
    int height = 0;
    for (; height + 1 < emitter.heights.size() && left >= heights[height].share * cell.at(height); ++height) {
        left -= heights[height].share * cell.at(height);
    }
    if (cell.is_empty() || !(cell.at(height) > 0)) {
        return;
    }

    const Fan& fan = job.fan;
    const double distance_km = sqrt(random.between(square(fan.distance_km(ring)), square(fan.distance_km(ring + 1))));
    const Bearing bearing = turned(fan.axis, random.between(fan.angle_rad(sector), fan.angle_rad(sector + 1)));
    const Site site = site_towards(job.victim.station.site, bearing, distance_km);
    const float density = view.densities.at(emitter.density, site.place);
    if (density == 0) {
        return;
    }
    const Transmitter device = device_at(site, 0, heights[height].mast_m, emitter.carrier);
    path = plan_path(view.physics, device, job.victim, tuning_of(device));
    if (is_summed(path.kind)) {
        // On a sphere, a ring is shorter than on a plane.
        const double shrinking = 1 - square(distance_km / earth_radius_km) / 6;
        drawn = {.devices = float(per_stratum * shrinking * density / cell.at(height)),
                 .level_db = job.level_db + heights[height].gain_db,
                 .band = job.bands.band_of(path.ends.distance_km),
                 .place = site.place};
    }
}

/// Puts a drawn device on the ground, and drops it if that is the sea where only land has devices.
RIKAKU_HOST_DEVICE inline void stand_sample(const SamplingView& view, const TerrainView& terrain,
                                            const SamplingJob& job, Sample& drawn, PairPath& path) {
    if (!is_summed(path.kind)) {
        return;
    }
    const GridSample<float> ground = sample(terrain.ground, locate(terrain.frame, path.track, 0.0F));
    path.ends.tx_m += ground.height_m;
    if (view.emitters[job.emitter].density.covers_all_land() && !is_land(ground, view.zones_hide_sea)) {
        drawn.devices = 0;
        path.kind = PairKind::out_of_scope;
    }
    if (!loss_needs_terrain(view.physics, path.kind)) {
        path.track.intervals = 0;
    }
}

RIKAKU_HOST_DEVICE inline void finish_sample(const SamplingView& view, const SamplingJob& job, const PairPath& path,
                                             const AnyShape<float>& shape, const PathLoss<float>& loss, Sample& drawn) {
    if (!is_summed(path.kind)) {
        return;
    }
    const Arrival arrival = arrival_of(view.physics, job.victim, path, shape, loss);
    const SpreadClasses& classes = view.emitters[job.emitter].classes;
    const int distance_class = classes.distance_class(path.ends.distance_km);
    drawn.level_db += arrival.gain_db + classes.correction_db(distance_class, path.ends.distance_km);
    drawn.spread = classes.spread_of(distance_class, arrival.slope);
    drawn.crosses_gap = arrival.crosses_gap;
    // A level that is not a number would fall into some bin. This makes the whole histogram show it instead.
    if (!(abs(drawn.level_db + arrival.slope) < 1e30F)) {
        drawn = {.devices = std::numeric_limits<float>::quiet_NaN()};
    }
}

/// Fills one of a job's histograms, which must hold zeros. The samples go in one after another, so no bit depends on
/// the team. The bands together hold the mean of the replicates.
template <class Team>
RIKAKU_HOST_DEVICE PathCounts fill_histogram(const Team& team, const SpreadTable& spreads, Span<const Sample> samples,
                                             int which, float* histogram) {
    const bool is_replicate = which < SamplingJob::replicates;
    const int stride = is_replicate ? SamplingJob::replicates : 1;
    PathCounts counts;
    for (int number = is_replicate ? which : 0; number < int(samples.size); number += stride) {
        const Sample& drawn = samples[number];
        if (drawn.devices != 0 && (is_replicate || drawn.band == which - SamplingJob::replicates)) {
            spreads.add(team, drawn.spread, drawn.level_db,
                        is_replicate ? drawn.devices : drawn.devices / SamplingJob::replicates, histogram);
            ++counts.paths;
            counts.over_gaps += drawn.crosses_gap ? 1 : 0;
        }
    }
    return counts;
}

} // namespace rikaku
