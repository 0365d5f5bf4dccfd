#pragma once

#include "rikaku/host/runtime/loaded_scenario.hpp"
#include "rikaku/host/runtime/work.hpp"
#include "rikaku/kernels/backends/row_results.hpp"
#include "rikaku/results/result_writer.hpp"

#include <tbb/task_group.h>

#include <deque>

namespace rikaku {

/// A loaded scenario in memory, with its network, the ranks and devices, and the place for its maps. Every study, and a
/// `Scene`, changes stations only by giving it edits.
class Session {
public:
    /// `work` and `file` must outlive it. `file` is null if this rank writes nothing. `result` already holds what the
    /// loading has found out, and `watch` has run since that.
    Session(LoadedScenario loaded, std::vector<Emission> spare_channels, Work& work, ResultFile* file,
            const StudyOptions& options, RunResult result, Stopwatch watch);

    const LoadedScenario& loaded() const { return loaded_; }
    const Scenario& scenario() const { return loaded_.scenario(); }
    const Network& network() const { return *network_; }
    Work& work() const { return *work_; }
    bool leads() const { return work_->leads(); }
    const Engine& engine() const { return *work_->backend().engine; }
    const EngineOptions& engine_options() const { return engine_options_; }
    const Observer& observer() const { return observer_; }

    /// The part of a result that all studies share.
    RunResult& result() { return result_; }
    const RunResult& result() const { return result_; }
    /// Where the scenario's own maps go, or those of a variant.
    MapSink& maps() { return file_ == nullptr ? nowhere_ : file_->maps(); }
    MapSink& add_variant_maps(const std::string& name) {
        return file_ == nullptr ? nowhere_ : file_->add_variant(name);
    }

    /// For making an edit, which may add equipment but must leave the rows as they are.
    Scenario& editable_scenario();
    /// Makes an edit, which then holds its own undo, and builds the network anew. If it throws InputError, as for a
    /// height under the ground, it has changed nothing.
    std::vector<int> apply(RowEdits& edits);
    /// The same, but it only mends the network where it can. That is quick, and serves `ask`, but no stage of a study.
    /// Both give the rows whose stations were made again.
    std::vector<int> patch(RowEdits& edits);
    /// Does some work with an edit made, and then puts everything back, the very network included.
    void with_edit(RowEdits& edits, const std::function<void()>& work);
    /// The same for any change to the scenario.
    void with_change(const std::function<void()>& change, const std::function<void()>& undo,
                     const std::function<void()>& work);

    /// The sums of some rows' anchors, in the order of the rows. A few pairs are not worth a device's while, and can be
    /// evaluated `on_host`. It uses neither ranks nor the checkpoint.
    RowSums ask(Role anchors, std::span<const int> rows, const SkipRules& rules, bool on_host = false);
    /// The stations that the network's own anchors of a role face.
    const Arrangement& faced_by(Role anchors);

    /// Starts some of the host's work beside the pair engine. While a GPU computes, that work costs no time. Neither
    /// the network nor the result file may be used for anything else until `finish_work_aside`.
    void work_aside(std::function<void()> work) { aside_->run(std::move(work)); }
    void finish_work_aside() { aside_->wait(); }
    /// Null if this rank writes nothing.
    ResultFile* file() const { return file_; }
    void set_file(ResultFile* file) { file_ = file; }

    /// Starts a search for warnings beside the study's own work. An edit waits for its end.
    void search_aside(std::function<std::vector<Finding>()> search);
    /// Waits for those searches, and gives their warnings to the observer.
    void finish_searches();
    /// Whether a finding names a row that no finding of its kind from those searches has named.
    bool names_more_rows(const Finding& finding) const;

    /// Notes the time since the stage before, for `/stats`.
    void finish_stage(const char* stage) { result_.stats.stage_seconds.emplace_back(stage, watch_.lap_seconds()); }

private:
    /// A group that is destroyed by an error cancels its tasks, whose loops would then go on with parts missing.
    struct AfterTasks {
        void operator()(tbb::task_group* group) const;
    };

    void rebuild();
    void rebuild_or_undo(RowEdits& edits);

    LoadedScenario loaded_;
    std::vector<Emission> spare_channels_;
    std::unique_ptr<Network> network_;
    std::unique_ptr<Arrangement> victims_; ///< The receivers, as transmitters face them. It is made when needed.
    Backend host_;
    Runner last_runner_; ///< It keeps the CPU's cache of scans alive from one question to the next.
    Work* work_;
    ResultFile* file_;
    MapSink nowhere_;
    Observer observer_;
    EngineOptions engine_options_;
    RunResult result_;
    Stopwatch watch_;
    std::vector<std::shared_ptr<const void>> terrain_on_devices_;
    std::deque<std::vector<Finding>> found_warnings_;
    std::map<std::string, std::set<std::string>> named_rows_; ///< By the kind of finding.
    /// These come last, so that their tasks end before what they read is destroyed.
    std::unique_ptr<tbb::task_group, AfterTasks> aside_{new tbb::task_group};
    std::unique_ptr<tbb::task_group, AfterTasks> searches_{new tbb::task_group};
};

} // namespace rikaku
