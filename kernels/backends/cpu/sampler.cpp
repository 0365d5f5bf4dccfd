#include "rikaku/kernels/backends/cpu/sampler.hpp"

#include "rikaku/kernels/backends/cpu/vector_kernels.hpp"
#include "rikaku/kernels/sharing/draw.hpp"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>

#include <numeric>

namespace rikaku::cpu {
namespace {

/// One thread's working memory.
class JobRunner {
public:
    explicit JobRunner(const SamplingView& view)
        : view_(&view), octaves_(std::size_t{Fan::cells} * view.octaves_per_cell) {}

    const std::vector<Sample>& run(const SamplingJob& job) {
        const Guide guide{densities_.data(), octaves_.data(),    counts_.data(),
                          ranking_.data(),   cumulative_.data(), sector_ends_.data()};
        prepare(job, guide);
        samples_.resize(job.samples);
        for (int first = 0; first < job.samples; first += batch_size) {
            evaluate(job, guide, first);
        }
        return samples_;
    }

private:
    static_assert(SamplingJob::replicates % batch_size == 0);

    void prepare(const SamplingJob& job, const Guide& guide) const {
        for (int sector = 0; sector < Fan::sectors; ++sector) {
            const PairPath ray = plan_ray(view_->physics, job, sector);
            Sweep(*view_, view_->physics.environment.terrain, job, ray).run(sector, guide);
        }
        OctaveRanking(*view_, job, guide).run(Solo());
        for (int sector = 0; sector < Fan::sectors; ++sector) {
            weigh_sector(*view_, job, guide, sector);
        }
        add_up_sectors(guide);
    }

    void evaluate(const SamplingJob& job, const Guide& guide, int first) {
        const Physics& physics = view_->physics;
        for (int i = 0; i < batch_size; ++i) {
            draw_sample(*view_, job, guide, first + i, samples_[first + i], paths_[i]);
            stand_sample(*view_, physics.environment.terrain, job, samples_[first + i], paths_[i]);
            if (is_summed(paths_[i].kind)) {
                shapes_[i] = scan(physics, paths_[i], buffers_);
            }
        }
        find_losses(physics, physics.propagation.settings, paths_, shapes_.data(), losses_.data());
        for (int i = 0; i < batch_size; ++i) {
            finish_sample(*view_, job, paths_[i], shapes_[i], losses_[i], samples_[first + i]);
        }
    }

    const SamplingView* view_;
    std::vector<float> densities_ = std::vector<float>(Fan::cells);
    std::vector<std::uint8_t> octaves_;
    std::vector<float> counts_ = std::vector<float>(std::size_t{Fan::sectors} * Guide::counts_per_sector);
    std::vector<float> ranking_ = std::vector<float>(Guide::ranking_size);
    std::vector<double> cumulative_ = std::vector<double>(Fan::cells);
    std::vector<double> sector_ends_ = std::vector<double>(Fan::sectors);
    std::vector<Sample> samples_;
    ScanBuffers buffers_;
    std::array<PairPath, batch_size> paths_;
    std::array<AnyShape<float>, batch_size> shapes_{};
    std::array<PathLoss<float>, batch_size> losses_{};
};

} // namespace

SamplingResults run_sampling_jobs(const SamplingView& view, const std::vector<SamplingJob>& jobs,
                                  SamplingOutput output) {
    std::vector<std::size_t> starts(jobs.size() + 1);
    std::transform_inclusive_scan(jobs.begin(), jobs.end(), starts.begin() + 1, std::plus(),
                                  [](const SamplingJob& job) { return std::size_t(job.samples); });
    SamplingResults results;
    if (output == SamplingOutput::samples) {
        results.samples.resize(starts.back());
    } else {
        results.histograms.resize(jobs.size() * counts_per_job);
        results.counts.resize(jobs.size() * SamplingJob::replicates);
    }
    tbb::enumerable_thread_specific<JobRunner> runners([&] { return JobRunner(view); });
    tbb::parallel_for(std::size_t{0}, jobs.size(), [&](std::size_t job) {
        const std::vector<Sample>& samples = runners.local().run(jobs[job]);
        if (output == SamplingOutput::samples) {
            std::ranges::copy(samples, &results.samples[starts[job]]);
            return;
        }
        for (int which = 0; which < histograms_per_job; ++which) {
            float* const histogram = &results.histograms[(job * histograms_per_job + which) * level::bin_count];
            const PathCounts counts = fill_histogram(Solo(), view.spreads, span_of(samples), which, histogram);
            if (which < SamplingJob::replicates) {
                results.counts[job * SamplingJob::replicates + which] = counts;
            }
        }
    });
    return results;
}

} // namespace rikaku::cpu
