#pragma once

// What a back end is asked in a sharing study, and what it answers. A *job* samples the places of one deployment around
// one victim, takes their paths through the scan and the loss, and adds them up in histograms.

#include "rikaku/kernels/pairs/stations.hpp"
#include "rikaku/kernels/sharing/density_view.hpp"
#include "rikaku/kernels/sharing/spread.hpp"

#include <functional>
#include <vector>

namespace rikaku {

struct DeviceHeight {
    float mast_m;
    float share;
    float gain_db; ///< By the height-gain model.
};

/// The guide knows levels only by their power of two. It has this many classes of them.
inline constexpr int octave_count = 96;

/// A deployment on one frequency.
struct Emitter {
    /// `octave_shares` has so many entries, and the mean lies at the second of these.
    static constexpr int octaves = 48;
    static constexpr int mean_octave = 32;

    DensityGrid density;
    SpreadClasses classes;
    int carrier = 0;
    Range heights;
    float highest_mast_m = 0;
    int first_octave = 0;
    float mean_power = 1; ///< As a ratio to the greatest power.
};

/// Everything that the jobs of a study read.
struct SamplingView {
    Physics physics; ///< It must have `tests_sight`, so that every path has a track on which to find the ground.
    bool zones_hide_sea = false;
    int octaves_per_cell = 1; ///< In a guide: one more than the most heights of any emitter.
    Span<const Emitter> emitters;
    Span<const DeviceHeight> heights;
    Span<const float> octave_shares; ///< How a distant device's level is spread about its mean, with its power.
    SpreadTable spreads;
    DensityView densities;
};

/// Shows the spans besides those of the physics.
template <class Visit>
void visit_sampling_spans(SamplingView& view, Visit& visit) {
    const auto each = [&](auto&... spans) { (visit(spans), ...); };
    each(view.emitters, view.heights, view.octave_shares, view.spreads.spreads, view.spreads.shares,
         view.spreads.power_below);
    each(view.densities.block_of_tile, view.densities.cells, view.densities.coarse_cells);
}

/// The ground around a victim, cut into sectors and rings. Both are narrowest where levels change fastest.
struct Fan {
    static constexpr int sectors = 144;
    static constexpr int rings = 88;
    static constexpr int cells = sectors * rings;

    Bearing axis;
    double half_width_rad = pi;
    double evenness = 1; ///< The width of the sectors at the axis, as a ratio to the mean width.
    // The cube roots of the least and greatest distance in km.
    double inner_root = 0;
    double outer_root = 0;

    /// The angle from the axis to the edge before a sector.
    RIKAKU_HOST_DEVICE double angle_rad(int sector) const {
        const double way = sector * (2.0 / sectors) - 1;
        return half_width_rad * way * (evenness + (1 - evenness) * abs(way));
    }
    /// The distance to the edge before a ring.
    RIKAKU_HOST_DEVICE double distance_km(int ring) const {
        const double root = blend(inner_root, outer_root, ring * (1.0 / rings));
        return root * root * root;
    }
    RIKAKU_HOST_DEVICE double area_km2(int sector, int ring) const {
        return (angle_rad(sector + 1) - angle_rad(sector)) *
               (square(distance_km(ring + 1)) - square(distance_km(ring))) / 2;
    }
};

/// Ranges of distance whose edges grow by a fixed ratio. The last one has no end.
struct Bands {
    static constexpr int count = 16;

    float first_km = 1;
    float per_octave = 1;

    RIKAKU_HOST_DEVICE int band_of(float distance_km) const {
        return clamp(to_int(per_octave * std::log2(distance_km / first_km)), 0, count - 1);
    }
    double start_km(int band) const { return first_km * std::exp2(band / double(per_octave)); }
};

struct SamplingJob {
    /// The samples are so many independent sets, whose differences show the sampling error.
    static constexpr int replicates = 16;
    static constexpr int most_samples = 1 << 14;

    Receiver victim;
    int emitter = 0;
    std::uint64_t seed = 0;
    int samples = 0; ///< A multiple of `replicates`.
    /// A device's level at its greatest power and on its worst channel, without its spread, the victim's gain and the
    /// loss.
    float level_db = 0;
    Fan fan;
    Bands bands;
    // The samples serve the levels that between these two numbers of devices exceed.
    float fewest_devices = 1e-6F;
    float most_devices = 1;
    float even_share = 0; ///< This share of the samples is spread evenly over the ground instead, for a map.
    // Where the victim's own transmitter is. Devices beside it have a clear path whatever the terrain.
    Bearing to_wanted;
    float wanted_km = -1;
};

/// One place and height of a device.
struct Sample {
    float devices = 0; ///< How many transmitting devices it stands for, within its replicate.
    float level_db = 0;
    int spread = 0;
    int band = 0;
    LatLon place;
    bool crosses_gap = false;
};

/// A job's histograms: one for each replicate, and then one for each band.
inline constexpr int histograms_per_job = SamplingJob::replicates + Bands::count;
inline constexpr std::size_t counts_per_job = std::size_t{histograms_per_job} * level::bin_count;

struct PathCounts {
    int paths = 0;
    int over_gaps = 0;
};

/// All in the order of the jobs.
struct SamplingResults {
    std::vector<float> histograms;
    std::vector<PathCounts> counts; ///< By job, and then by replicate.
    std::vector<Sample> samples;    ///< Only if they were asked for, in place of the other two.
};

enum class SamplingOutput : std::uint8_t { histograms, samples };

/// A job's results depend on that job alone. Two threads may call a device's sampler at once; they take turns.
using Sampler = std::function<SamplingResults(const std::vector<SamplingJob>&, SamplingOutput)>;

} // namespace rikaku
