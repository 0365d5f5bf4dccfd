#pragma once

// A sharing study's jobs on a device. Only the jobs go there, and only their histograms come back.

#include "rikaku/kernels/backends/device/evaluator.hpp"
#include "rikaku/kernels/backends/device/sampling_kernels.hpp"

#include <numeric>

namespace rikaku::device {

template <class Platform>
class DeviceSampler {
public:
    /// Sends the view's arrays to the device, where they stay.
    DeviceSampler(const std::shared_ptr<Platform>& device, const std::shared_ptr<TerrainWindow>& terrain,
                  const SamplingView& view, std::optional<std::size_t> batch_bytes)
        : device_(device), terrain_(terrain), evaluator_(device, terrain), view_(view), most_bytes_(batch_bytes) {
        forget_host_terrain(view_.physics);
        tables_ = device_->upload_spans([&](auto& visit) {
            visit_spans(view_.physics, visit);
            visit_sampling_spans(view_, visit);
        });
    }

    SamplingResults run(const std::vector<SamplingJob>& jobs, SamplingOutput output) {
        SamplingResults results;
        const int count = static_cast<int>(jobs.size());
        std::vector<std::size_t> starts(count + 1);
        std::transform_inclusive_scan(jobs.begin(), jobs.end(), starts.begin() + 1, std::plus(),
                                      [](const SamplingJob& job) { return std::size_t(job.samples); });
        const Arena arena(device_->workspace(measure(1, SamplingJob::most_samples).used(),
                                             measure(count, starts.back()).used(), device_->batch_bytes(most_bytes_)));
        for (int first = 0; first < count;) {
            const int last = partition_point({first + 1, count}, [&](int end) {
                return measure(end + 1 - first, starts[end + 1] - starts[first]).fits_in(arena.capacity());
            });
            Arena own = arena;
            const JobBatch batch = lay_out(own, last - first, starts[last] - starts[first]);
            std::vector<int> batch_starts(batch.starts.size);
            std::transform(&starts[first], &starts[last] + 1, batch_starts.begin(),
                           [&](std::size_t start) { return int(start - starts[first]); });
            device_->upload(batch.jobs, &jobs[first]);
            device_->upload(batch.starts, batch_starts.data());
            prepare_guides(batch);
            evaluate_samples(batch);
            collect(batch, output, results);
            first = last;
        }
        return results;
    }

private:
    JobBatch lay_out(Arena& arena, std::size_t jobs, std::size_t samples) const {
        return {
            view_,
            arena.take<SamplingJob>(jobs),
            arena.take<int>(jobs + 1),
            arena.take<PairPath>(jobs * Fan::sectors),
            arena.take<float>(jobs * Fan::cells),
            arena.take<std::uint8_t>(jobs * Fan::cells * view_.octaves_per_cell),
            arena.take<float>(jobs * Fan::sectors * Guide::counts_per_sector),
            arena.take<float>(jobs * Guide::ranking_size),
            arena.take<double>(jobs * Fan::cells),
            arena.take<double>(jobs * Fan::sectors),
            arena.take<Sample>(samples),
            {arena.take<PairPath>(samples), arena.take<AnyShape<float>>(samples), arena.take<PathLoss<float>>(samples)},
            arena.take<float>(jobs * counts_per_job),
            arena.take<PathCounts>(jobs * SamplingJob::replicates)};
    }

    Arena measure(std::size_t jobs, std::size_t samples) const {
        Arena arena;
        lay_out(arena, jobs, samples);
        return arena;
    }

    /// Launches a kernel for each of the paths, with the terrain under them in place.
    template <class Kernel>
    void launch_over_terrain(const JobBatch& batch, Span<PairPath> paths) {
        terrain_->for_each_part(*device_, paths.view(), {int(paths.size)},
                                [&](const TerrainView& terrain, int first, const Extent& part) {
                                    device_->launch(part, Kernel{batch, terrain, first});
                                });
    }

    void prepare_guides(const JobBatch& batch) {
        const Extent jobs{int(batch.jobs.size)};
        const Extent rays{int(batch.rays.size)};
        device_->launch(rays, PlanRays{batch});
        launch_over_terrain<SweepRays>(batch, batch.rays);
        device_->launch_warps(jobs, RankOctaves{batch});
        device_->launch(rays, WeighSectors{batch});
        device_->launch(jobs, AddUpSectors{batch});
    }

    void evaluate_samples(const JobBatch& batch) {
        const Extent samples{int(batch.samples.size)};
        device_->launch(samples, DrawSamples{batch});
        launch_over_terrain<StandSamples>(batch, batch.paths.plans);
        evaluator_.scan(view_.physics, batch.paths, samples);
        evaluator_.find_losses(view_.physics, view_.physics.propagation.settings, batch.paths, samples);
        device_->launch(samples, FinishSamples{batch});
    }

    void collect(const JobBatch& batch, SamplingOutput output, SamplingResults& results) {
        if (output == SamplingOutput::samples) {
            device_->download(batch.samples, results.samples);
            return;
        }
        device_->clear(batch.histograms);
        device_->launch_warps({int(batch.jobs.size) * histograms_per_job}, FillHistograms{batch});
        device_->download(batch.histograms, results.histograms);
        device_->download(batch.path_counts, results.counts);
    }

    std::shared_ptr<Platform> device_;
    std::shared_ptr<TerrainWindow> terrain_;
    Evaluator<Platform> evaluator_;
    SamplingView view_; ///< On the device.
    std::optional<std::size_t> most_bytes_;
    Buffer tables_;
};

} // namespace rikaku::device
