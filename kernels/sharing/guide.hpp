#pragma once

// The guide decides where a job's samples go. It walks outwards through each sector of the fan, keeps the victim's
// horizon, and so gives every cell a rough level for the cost of a few hundred paths. The guide only sets the chances.
// Each sample is weighted by its chance, so a poor guide widens the sampling error and adds no bias.

#include "rikaku/kernels/geodesy/travel.hpp"
#include "rikaku/kernels/sharing/arrival.hpp"
#include "rikaku/kernels/sharing/sampling.hpp"

namespace rikaku {

/// The working memory of one job's guide.
struct Guide {
    static constexpr int counts_per_sector = octave_count + 1; ///< The last is the area that may hold devices.
    /// The chance that a device near the horizon has a clear path close to the victim's beam, although the ray says no.
    static constexpr float luck = 0.05F;
    static constexpr int ranking_size = 3 * counts_per_sector;

    float* densities;      ///< By cell. It is above 0 wherever a device can be.
    std::uint8_t* octaves; ///< By cell: that of a lucky device, and then that of each height.
    float* counts;         ///< By sector: the devices in each octave.
    float* ranking;        ///< It begins with the importance of a device in each octave, and then of a km2.
    double* cumulative;    ///< By cell: the importance of its sector, up to and with the cell.
    double* sector_ends;   ///< The importance of all sectors, up to and with each.
};

/// The octave that holds the reference level.
inline constexpr int reference_octave = 60;

RIKAKU_HOST_DEVICE inline int octave_of(float level) {
    constexpr int float_bias = 127;
    return clamp((bits_of(level) >> 23) - float_bias + reference_octave, 0, octave_count - 1);
}

/// The line along the middle of a sector, from the victim to the fan's edge.
RIKAKU_HOST_DEVICE inline PairPath plan_ray(const Physics& physics, const SamplingJob& job, int sector) {
    const Site& start = job.victim.station.site;
    const Bearing bearing = turned(job.fan.axis, (job.fan.angle_rad(sector) + job.fan.angle_rad(sector + 1)) / 2);
    const Site end = site_towards(start, bearing, job.fan.distance_km(Fan::rings));
    PairPath ray;
    ray.line = geodesic_between(start, end);
    ray.ends.distance_km = float(ray.line.distance_km);
    ray.ends.radius_km = float(effective_radius_km(physics.environment.delta_n.at(start.place)));
    ray.track = make_track(physics.environment.terrain.frame, start, end, ray.line, 1);
    return ray;
}

/// The walk along one sector.
class Sweep {
public:
    RIKAKU_HOST_DEVICE Sweep(const SamplingView& view, const TerrainView& terrain, const SamplingJob& job,
                             const PairPath& ray)
        : view_(&view), terrain_(&terrain), job_(&job), emitter_(&view.emitters[job.emitter]), ray_(&ray),
          victim_km_(float(job.victim.station.height_m / 1000)), per_diameter_(0.5F / ray.ends.radius_km),
          step_km_(float(view.physics.step_m / 1000)) {}

    RIKAKU_HOST_DEVICE void run(int sector, const Guide& guide) {
        float* const counts = guide.counts + std::ptrdiff_t{sector} * Guide::counts_per_sector;
        for (int octave = 0; octave < Guide::counts_per_sector; ++octave) {
            counts[octave] = 0;
        }
        const auto width_rad = float(job_->fan.angle_rad(sector + 1) - job_->fan.angle_rad(sector));
        auto near_km = float(job_->fan.distance_km(0));
        cross(0, near_km);
        for (int ring = 0; ring < Fan::rings; ++ring) {
            const auto far_km = float(job_->fan.distance_km(ring + 1));
            const Lookout best = cross(near_km, far_km);
            const float density =
                guessed_density(best.density, (near_km + far_km) / 2, max(width_rad * far_km, far_km - near_km));
            const float area_km2 = width_rad * (square(far_km) - square(near_km)) / 2;
            const std::ptrdiff_t cell = sector * Fan::rings + ring;
            guide.densities[cell] = density;
            counts[octave_count] += density > 0 ? area_km2 : 0;
            rate_cell(best, density * area_km2, holds_wanted_site(near_km, far_km, width_rad),
                      guide.octaves + cell * view_->octaves_per_cell, counts);
            near_km = far_km;
        }
    }

private:
    /// The point of a ring that the victim sees best, with the horizon before it.
    struct Lookout {
        float km = 0;
        float slope = 0; ///< Of the ground there, as the victim sees it.
        float horizon_slope = 0;
        float horizon_km = 0;
        float density = 0; ///< The mean of all the ring's points.
    };

    RIKAKU_HOST_DEVICE LatLon place_at(float km) const {
        const Track& track = ray_->track;
        const float share = km / ray_->ends.distance_km;
        const GridFrame& frame = terrain_->frame;
        return {frame.first_centre.lat_deg - (track.row.origin + double(track.row.offset_at(share))) * deg_per_row_,
                frame.first_centre.lon_deg +
                    (track.column.origin + double(track.column.offset_at(share))) * deg_per_column_};
    }

    RIKAKU_HOST_DEVICE Lookout cross(float near_km, float far_km) {
        constexpr float usual_mast_km = 0.01F;
        constexpr float own_clutter_km = 0.05F;
        const int points = 1 + to_int((far_km - near_km) / max(step_km_, 0.01F * far_km));
        const float apart_km = (far_km - near_km) / float(points);
        const float per_length = 1 / ray_->ends.distance_km;
        Lookout best;
        float best_clearance = -1e30F;
        float density = 0;
        for (int point = 0; point < points; ++point) {
            const float km = near_km + (float(point) + 0.5F) * apart_km;
            const float per_km = 1 / km;
            const GridPoint<float> at = locate(terrain_->frame, ray_->track, km * per_length);
            const GridSample<float> ground = sample(terrain_->ground, at);
            const float slope = (ground.height_m * 0.001F - victim_km_) * per_km - km * per_diameter_;
            if (const float clearance = slope + usual_mast_km * per_km - horizon_slope_; clearance > best_clearance) {
                best_clearance = clearance;
                best = {km, slope, horizon_slope_, horizon_km_};
            }
            if (!emitter_->density.covers_all_land() || is_land(ground, view_->zones_hide_sea)) {
                density += view_->densities.at(emitter_->density, place_at(km));
            }
            const float clutter_m = terrain_->has_clutter() ? sample(terrain_->clutter, at).height_m : 0;
            if (const float top = slope + clutter_m * 0.001F * per_km; top > horizon_slope_ && km > own_clutter_km) {
                horizon_slope_ = top;
                horizon_km_ = km;
            }
        }
        best.density = density / float(points);
        return best;
    }

    /// The points on the ray can miss devices, and the more so the larger a cell of the fan is.
    RIKAKU_HOST_DEVICE float guessed_density(float on_ray, float km, float size_km) const {
        const float doubt = 1e-3F + 0.2F * min(1.0F, square(size_km / emitter_->density.cell_km));
        return (1 - doubt) * on_ray + doubt * view_->densities.around(emitter_->density, place_at(km));
    }

    RIKAKU_HOST_DEVICE bool holds_wanted_site(float near_km, float far_km, float width_rad) const {
        const auto site_km = float(view_->physics.same_site_km);
        if (job_->wanted_km < near_km - site_km || job_->wanted_km > far_km + site_km) {
            return false;
        }
        const Bearing& own = ray_->line.from_start;
        const auto apart2 = float(square(own.east - job_->to_wanted.east) + square(own.north - job_->to_wanted.north));
        return apart2 < square(width_rad / 2 + site_km / job_->wanted_km);
    }

    /// The level at 1 km in free space, less the gas of the whole way.
    RIKAKU_HOST_DEVICE float plain_level(float km) const {
        const Carrier& carrier = view_->physics.carriers[emitter_->carrier];
        const float db = job_->level_db - float(carrier.free_space_at_1km_db) - float(carrier.clear_gas_db_km) * km;
        // A straight line from one power of two to the next is within 0.3 dB, and costs next to nothing.
        constexpr float bits_per_db = (1 << 23) * 0.33219281F;
        return emitter_->mean_power * float_of(bits_of(1) + to_int(clamp(db, -200.0F, 200.0F) * bits_per_db));
    }

    /// The loss behind the horizon, as a ratio. It follows Bullington's for one edge.
    RIKAKU_HOST_DEVICE float shadow(const Lookout& at, float depth, float behind_km) const {
        const Propagation& propagation = view_->physics.propagation;
        const auto wavelength_km = float(view_->physics.carriers[emitter_->carrier].wavelength_m) * 0.001F;
        const float nu = depth * sqrt(2 * at.horizon_km * at.km / (wavelength_km * behind_km));
        const float by_edge = 1 + (20 + 15 * clamp(nu, 0.0F, 10.0F)) * square(max(0.0F, nu + 0.8F));
        // Troposcatter limits every shadow, and for short times ducts limit the shallow ones.
        const float duct = 1 + 1000 * max(depth, 0.0F);
        const bool has_ducts = propagation.facts.depends_on_time() && !propagation.settings.time.is_median();
        return min(by_edge, has_ducts ? min(1e6F, 30 * duct * duct * duct) : 1e7F);
    }

    /// The victim's gain changes little along a ray, so it is worked out anew only if the elevation has changed.
    RIKAKU_HOST_DEVICE float victim_gain(float slope) {
        if (abs(slope - gain_slope_) > gain_holds_for_) {
            const Station& victim = job_->victim.station;
            const Aspect<float> aspect = aspect_of(victim, ray_->line.from_start, slope);
            gain_ = exp10(view_->physics.patterns.gains(victim.pattern, aspect).co_dbi / 10);
            gain_slope_ = slope;
            gain_holds_for_ = 0.002F + 0.15F * float(radians_per_degree) * aspect.angle_deg;
        }
        return gain_;
    }

    RIKAKU_HOST_DEVICE float gain_of(const Lookout& at, const DeviceHeight& mast, int distance_class,
                                     bool sees_terrain) {
        const float slope = at.slope + mast.mast_m * 0.001F / at.km;
        const float depth = sees_terrain ? at.horizon_slope - slope : -1;
        const float behind_km = max(at.km - at.horizon_km, step_km_ / 2);
        const float hidden = max(depth, 0.0F);
        const float device_slope = hidden * at.horizon_km / behind_km - slope - 2 * at.km * per_diameter_;
        const float spread = view_->spreads.spreads[emitter_->classes.spread_of(distance_class, device_slope)].mean;
        const float loss = square(at.km) * (1 + square(slope)) * (sees_terrain ? shadow(at, depth, behind_km) : 1);
        return victim_gain(slope + hidden) * spread * (mast.gain_db == 0 ? 1 : exp10(mast.gain_db / 10)) / loss;
    }

    /// The most that a device could gain if the ground around it were somewhat other than on the ray.
    RIKAKU_HOST_DEVICE float lucky_gain(const Lookout& at, float under_horizon_m, int distance_class) {
        const float doubt_m = 15 + 2 * at.km;
        const float reach_m = emitter_->highest_mast_m + doubt_m;
        if (under_horizon_m > reach_m) {
            return 0;
        }
        const float per_m = 0.001F / at.km;
        const float slope =
            clamp(beam_slope_, at.slope + max(under_horizon_m, -doubt_m) * per_m, at.slope + reach_m * per_m);
        return gain_of({at.km, slope}, {0, 1, 0}, distance_class, false);
    }

    /// Gives each height its octave, and counts the cell's devices there.
    RIKAKU_HOST_DEVICE void rate_cell(const Lookout& at, float devices, bool is_clear, std::uint8_t* octaves,
                                      float* counts) {
        const float level = devices > 0 ? plain_level(at.km) : 0;
        const int distance_class = emitter_->classes.distance_class(at.km);
        const bool sees_terrain = view_->physics.propagation.facts.reads_terrain() && !is_clear && at.horizon_km > 0;
        const float under_horizon_m = sees_terrain ? 1000 * at.km * (at.horizon_slope - at.slope) : -1e9F;
        int octave = 0;
        int highest = 0;
        bool is_deep = false; // Deep in a shadow the height makes no difference.
        for (int height = 0; height < emitter_->heights.size(); ++height) {
            const DeviceHeight& mast = view_->heights[emitter_->heights.first + height];
            const bool was_deep = is_deep;
            is_deep = under_horizon_m > 3 * mast.mast_m;
            if (devices > 0 && !(was_deep && is_deep)) {
                octave = octave_of(level * gain_of(at, mast, distance_class, sees_terrain));
            }
            octaves[1 + height] = std::uint8_t(octave);
            counts[octave] += devices * mast.share;
            highest = max(highest, octave);
        }
        const int lucky =
            devices > 0 ? max(highest, octave_of(level * lucky_gain(at, under_horizon_m, distance_class))) : 0;
        octaves[0] = std::uint8_t(lucky);
        counts[lucky] += Guide::luck * devices;
    }

    const SamplingView* view_;
    const TerrainView* terrain_;
    const SamplingJob* job_;
    const Emitter* emitter_;
    const PairPath* ray_;
    float victim_km_;
    float per_diameter_;
    float step_km_;
    double deg_per_row_ = 1 / terrain_->frame.rows_per_deg;
    double deg_per_column_ = 1 / terrain_->frame.columns_per_deg;
    float beam_slope_ =
        float(job_->victim.station.boresight.z * inverse_sqrt(1.000001 - square(job_->victim.station.boresight.z)));
    float horizon_slope_ = -1e9F;
    float horizon_km_ = 0;
    float gain_ = 0;
    float gain_slope_ = 0;
    float gain_holds_for_ = -1;
};

} // namespace rikaku
