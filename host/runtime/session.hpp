#pragma once

#include "rikaku/host/runtime/loaded_scenario.hpp"
#include "rikaku/host/runtime/work.hpp"
#include "rikaku/results/result_writer.hpp"

#include <tbb/task_group.h>

#include <deque>

namespace rikaku {

/// What a study computes with: the loaded scenario, its network, the ranks and devices, and the place for its maps.
class Session {
public:
    /// `work` and `file` must outlive it. `file` is null if this rank writes nothing. `result` already holds what the
    /// loading has found out, and `watch` has run since that.
    Session(LoadedScenario loaded, const std::vector<Emission>& spare_channels, Work& work, ResultFile* file,
            const StudyOptions& options, RunResult result, Stopwatch watch);

    const LoadedScenario& loaded() const { return loaded_; }
    const Scenario& scenario() const { return loaded_.scenario(); }
    const Network& network() const { return network_; }
    Work& work() const { return *work_; }
    bool leads() const { return work_->leads(); }
    const Engine& engine() const { return *work_->backend().engine; }
    const EngineOptions& engine_options() const { return engine_options_; }
    const Observer& observer() const { return observer_; }

    /// The part of a result that all studies share.
    RunResult& result() { return result_; }
    /// Where the scenario's own maps go, or those of a variant.
    MapSink& maps() { return file_ == nullptr ? nowhere_ : file_->maps(); }
    MapSink& add_variant_maps(const std::string& name) {
        return file_ == nullptr ? nowhere_ : file_->add_variant(name);
    }

    /// Replaces the links' channels and powers, and builds the network anew. Their positions must not change, because
    /// the terrain is already loaded.
    void set_links(std::vector<LinkSpec> links, const std::vector<Emission>& spare_channels = {});
    /// Starts some of the host's work beside the pair engine. While a GPU computes, that work costs no time. Neither
    /// the network nor the result file may be used for anything else until `finish_work_aside`.
    void work_aside(std::function<void()> work) { aside_->run(std::move(work)); }
    void finish_work_aside() { aside_->wait(); }
    /// Null if this rank writes nothing.
    ResultFile* file() const { return file_; }

    /// Starts a search for warnings beside the study's own work.
    /// The network must not change until `finish_searches`.
    void search_aside(std::function<std::vector<Finding>()> search);
    /// Waits for those searches, and gives their warnings to the observer.
    void finish_searches();

    /// Notes the time since the stage before, for `/stats`.
    void finish_stage(const char* stage) { result_.stats.stage_seconds.emplace_back(stage, watch_.lap_seconds()); }

private:
    LoadedScenario loaded_;
    Network network_;
    Work* work_;
    ResultFile* file_;
    MapSink nowhere_;
    Observer observer_;
    EngineOptions engine_options_;
    RunResult result_;
    Stopwatch watch_;
    std::vector<std::shared_ptr<const void>> terrain_on_devices_;
    std::deque<std::vector<Finding>> found_warnings_;
    /// These come last, so that their tasks end before what they read is destroyed.
    std::unique_ptr<tbb::task_group> aside_ = std::make_unique<tbb::task_group>();
    std::unique_ptr<tbb::task_group> searches_ = std::make_unique<tbb::task_group>();
};

} // namespace rikaku
