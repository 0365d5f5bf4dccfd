#pragma once

#include "rikaku/host/study.hpp"
#include "rikaku/kernels/base/stopwatch.hpp"

namespace rikaku {

/// The steps that every study with a result file shares: it loads the scenario, and turns tallies into a `RunResult`.
class RunRecord {
public:
    /// `watch` has run since the scenario was first read.
    RunRecord(CheckedScenario checked, const StudyOptions& options, Stopwatch watch);

    const Study& study() const { return study_; }
    const Network& network() const { return network_; }
    const Engine& engine() const { return *backend_.engine; }
    const EngineOptions& engine_options() const { return engine_options_; }
    RunResult& result() { return result_; }

    const Observer& observer() const { return observer_; }

    /// Other frequencies, polarisations or powers for the same links. The network is built anew.
    void set_links(std::vector<LinkSpec> links);

    void begin_receivers() const;
    /// The tallies are those of the network's own subjects.
    void collect(EngineOutput output);
    void begin_map(const MapRequest& map) const;
    /// All the scenario's maps.
    void add_maps(MapSink& sink);
    void finish_stage(const char* stage);

private:
    Study load(CheckedScenario checked);

    Observer observer_;
    Stopwatch watch_;
    Backend backend_;
    RunResult result_;
    Study study_;
    Network network_;
    EngineOptions engine_options_;
};

} // namespace rikaku
