#pragma once

// The kernels of a sharing study's jobs, besides the scan and the loss.

#include "rikaku/kernels/backends/device/path_kernels.hpp"
#include "rikaku/kernels/sharing/draw.hpp"

namespace rikaku::device {

/// The jobs that a device works on together, and their working memory.
struct JobBatch {
    SamplingView view;
    Span<SamplingJob> jobs;
    Span<int> starts; ///< By job: where its samples start. One more entry ends the last job's.

    // The parts of each job's `Guide`:
    Span<PairPath> rays;
    Span<float> densities;
    Span<std::uint8_t> octaves;
    Span<float> counts;
    Span<float> ranking;
    Span<double> cumulative;
    Span<double> sector_ends;

    Span<Sample> samples;
    Paths paths; ///< By sample.
    Span<float> histograms;
    Span<PathCounts> path_counts;

    RIKAKU_HOST_DEVICE Guide guide_of(std::size_t job) const {
        return {&densities[job * Fan::cells],
                &octaves[job * Fan::cells * view.octaves_per_cell],
                &counts[job * Fan::sectors * Guide::counts_per_sector],
                &ranking[job * Guide::ranking_size],
                &cumulative[job * Fan::cells],
                &sector_ends[job * Fan::sectors]};
    }

    RIKAKU_HOST_DEVICE int job_of(int sample) const { return first_above(starts.data + 1, int(jobs.size), sample); }
};

struct PlanRays {
    JobBatch batch;

    RIKAKU_HOST_DEVICE void operator()(int ray) const {
        batch.rays[ray] = plan_ray(batch.view.physics, batch.jobs[ray / Fan::sectors], ray % Fan::sectors);
    }
};

struct SweepRays {
    JobBatch batch;
    TerrainView terrain;
    int first;

    RIKAKU_HOST_DEVICE void operator()(int index) const {
        const int ray = first + index;
        const int job = ray / Fan::sectors;
        Sweep(batch.view, terrain, batch.jobs[job], batch.rays[ray]).run(ray % Fan::sectors, batch.guide_of(job));
    }
};

struct RankOctaves {
    JobBatch batch;

    template <class Team>
    RIKAKU_HOST_DEVICE void operator()(const Team& team, int job) const {
        OctaveRanking(batch.view, batch.jobs[job], batch.guide_of(job)).run(team);
    }
};

struct WeighSectors {
    JobBatch batch;

    RIKAKU_HOST_DEVICE void operator()(int ray) const {
        const int job = ray / Fan::sectors;
        weigh_sector(batch.view, batch.jobs[job], batch.guide_of(job), ray % Fan::sectors);
    }
};

struct AddUpSectors {
    JobBatch batch;

    RIKAKU_HOST_DEVICE void operator()(int job) const { add_up_sectors(batch.guide_of(job)); }
};

struct DrawSamples {
    JobBatch batch;

    RIKAKU_HOST_DEVICE void operator()(int index) const {
        const int job = batch.job_of(index);
        draw_sample(batch.view, batch.jobs[job], batch.guide_of(job), index - batch.starts[job], batch.samples[index],
                    batch.paths.plans[index]);
    }
};

struct StandSamples {
    JobBatch batch;
    TerrainView terrain;
    int first;

    RIKAKU_HOST_DEVICE void operator()(int in_part) const {
        const int index = first + in_part;
        stand_sample(batch.view, terrain, batch.jobs[batch.job_of(index)], batch.samples[index],
                     batch.paths.plans[index]);
    }
};

struct FinishSamples {
    JobBatch batch;

    RIKAKU_HOST_DEVICE void operator()(int index) const {
        const Paths& paths = batch.paths;
        finish_sample(batch.view, batch.jobs[batch.job_of(index)], paths.plans[index], paths.shapes[index],
                      paths.losses[index], batch.samples[index]);
    }
};

/// A warp for each histogram. Its lanes share the bins.
struct FillHistograms {
    JobBatch batch;

    template <class Team>
    RIKAKU_HOST_DEVICE void operator()(const Team& team, int index) const {
        const int job = index / histograms_per_job;
        const int which = index % histograms_per_job;
        const Span<const Sample> samples =
            batch.samples.view().part(batch.starts[job], batch.starts[job + 1] - batch.starts[job]);
        const PathCounts counts = fill_histogram(team, batch.view.spreads, samples, which,
                                                 &batch.histograms[std::size_t(index) * level::bin_count]);
        if (which < SamplingJob::replicates) {
            team.once([&] { batch.path_counts[job * SamplingJob::replicates + which] = counts; });
        }
    }
};

} // namespace rikaku::device
