#include "rikaku/host/studies/sharing/sample_pool.hpp"

#include "rikaku/host/runtime/assess.hpp"

#include <numeric>

namespace rikaku {

void SamplePool::add(int samples, std::span<const float> histograms, std::span<const PathCounts> counts) {
    samples_ += samples;
    means_.resize(histograms.size());
    const float weight = float(samples) / float(samples_);
    std::ranges::transform(means_, histograms, means_.begin(),
                           [=](float before, float now) { return (1 - weight) * before + weight * now; });
    for (const auto [paths, over_gaps] : counts) {
        counts_.paths += paths;
        counts_.over_gaps += over_gaps;
    }
}

std::vector<Histogram> SamplePool::histograms(const ChannelCoupling& coupling, Range which) const {
    std::vector<Histogram> all;
    for (std::size_t number = which.first; samples_ > 0 && number < std::size_t(which.last); ++number) {
        const std::span<const float> own = std::span(means_).subspan(number * level::bin_count, level::bin_count);
        all.push_back(over_all_steps(coupling, {own.begin(), own.end()}));
    }
    return all;
}

void run_requests(const SharingModel& model, const Sampler& sampler,
                  const std::vector<std::pair<SampleRequest, SamplePool*>>& requests) {
    constexpr std::size_t most_jobs = 1024; // Their histograms take 160 MiB.
    std::vector<SamplingJob> jobs;
    std::vector<SamplePool*> pools;
    const auto run = [&] {
        const SamplingResults results = sampler(jobs, SamplingOutput::histograms);
        for (std::size_t job = 0; job < jobs.size(); ++job) {
            const std::span<const float> histograms =
                std::span(results.histograms).subspan(job * counts_per_job, counts_per_job);
            check_finite(std::reduce(histograms.begin(), histograms.end()),
                         model.scenario().receiver_id(jobs[job].victim.station.row));
            pools[job]->add(jobs[job].samples, histograms,
                            std::span(results.counts).subspan(job * SamplingJob::replicates, SamplingJob::replicates));
        }
        jobs.clear();
        pools.clear();
    };
    for (const auto& [request, pool] : requests) {
        for (const SamplingJob& job : model.jobs_for(request)) {
            jobs.push_back(job);
            pools.push_back(pool);
            if (jobs.size() == most_jobs) {
                run();
            }
        }
    }
    if (!jobs.empty()) {
        run();
    }
}

} // namespace rikaku
