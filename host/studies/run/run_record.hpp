#pragma once

#include "rikaku/host/runtime/job.hpp"
#include "rikaku/kernels/base/stopwatch.hpp"

namespace rikaku {

/// The steps that every study with a result file shares: it loads the scenario, and turns interference sums into a
/// `RunResult`.
class RunRecord {
public:
    /// `watch` has run since the scenario was first read. The job must outlive it.
    RunRecord(CheckedScenario checked, Job& job, Stopwatch watch);

    const LoadedScenario& study() const { return study_; }
    const Network& network() const { return network_; }
    Work& work() const { return job_->work(); }
    const Engine& engine() const { return *work().backend().engine; }
    const EngineOptions& engine_options() const { return engine_options_; }
    RunResult& result() { return result_; }

    const Observer& observer() const { return job_->options().observer; }

    /// Other frequencies, polarisations or powers for the same links. The network is built anew.
    void set_links(std::vector<LinkSpec> links);

    void begin_receivers() const;
    /// The network's own anchors. Unless it is `for_all`, only the first rank gets the output.
    EngineOutput run_receivers(bool for_all = false) const;
    /// The interference sums are those of the network's own anchors. Only the first rank does anything with them.
    void collect(EngineOutput output);
    void begin_map(const MapRequest& map) const;
    /// All the scenario's maps.
    void add_maps(MapSink& sink);
    void finish_stage(const char* stage);

private:
    LoadedScenario load(CheckedScenario checked);

    Job* job_;
    Stopwatch watch_;
    RunResult result_;
    LoadedScenario study_;
    Network network_;
    EngineOptions engine_options_;
};

} // namespace rikaku
