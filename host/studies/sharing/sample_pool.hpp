#pragma once

#include "rikaku/host/studies/sharing/model.hpp"

namespace rikaku {

/// The histograms of one deployment at one victim, over all its jobs so far.
class SamplePool {
public:
    int samples() const { return samples_; }
    PathCounts counts() const { return counts_; }

    void add(int samples, std::span<const float> histograms, std::span<const PathCounts> counts);

    // These are over all powers and channels. They are empty if there are no samples.
    std::vector<Histogram> replicates(const ChannelCoupling& coupling) const {
        return histograms(coupling, {0, SamplingJob::replicates});
    }
    std::vector<Histogram> bands(const ChannelCoupling& coupling) const {
        return histograms(coupling, {SamplingJob::replicates, histograms_per_job});
    }

private:
    std::vector<Histogram> histograms(const ChannelCoupling& coupling, Range which) const;

    std::vector<float> means_;
    int samples_ = 0;
    PathCounts counts_;
};

/// Runs the jobs of many requests together, and adds each one's results to its pool.
void run_requests(const SharingModel& model, const Sampler& sampler,
                  const std::vector<std::pair<SampleRequest, SamplePool*>>& requests);

} // namespace rikaku
