#pragma once

#include "rikaku/host/runtime/identity.hpp"
#include "rikaku/host/runtime/loaded_scenario.hpp"
#include "rikaku/host/runtime/work.hpp"
#include "rikaku/results/pending_file.hpp"
#include "rikaku/results/result_writer.hpp"

namespace rikaku {

/// One rank's hold on a study's inputs, back end, checkpoint and result. Its functions are called in their order here.
class Job {
public:
    /// `settings` are the command's own. All ranks but the first wait here until that has found no fault in the input,
    /// so that a fault is told once.
    Job(const std::string& command, std::optional<std::filesystem::path> output, StudyOptions options,
        Identity settings = {});

    bool leads() const { return rikaku::leads(options_.ranks); }
    const StudyOptions& options() const { return options_; }

    CheckedScenario check(const std::filesystem::path& scenario) const;

    /// Null if this rank writes nothing. The result will hold each map `cases` times.
    ResultFile* open_result(const Scenario& scenario, int cases = 1);
    /// Where the baseline's maps go.
    MapSink& maps() { return file_ ? file_->maps() : nowhere_; }

    /// Reads or maps the terrain, and takes up the checkpoint. `inputs` gets the first rank's hashes.
    LoadedScenario load(CheckedScenario checked, std::vector<InputRecord>& inputs);
    Work& work() { return *work_; }

    /// Completes the result file, if there is one.
    void finish(RunResult& result);
    /// Once all outputs are safe. A checkpoint that was left off early stays.
    void discard_checkpoint();

private:
    void open_checkpoint(const std::filesystem::path& output);
    Terrain share_terrain(const TerrainSources& sources, const StudyArea& area);
    void share_ground_heights(LoadedScenario& study) const;
    void check_ranks_agree(std::vector<InputRecord> inputs) const;
    void resume_or_start();
    Bytes from_first(Bytes bytes = {}) const;

    std::optional<std::filesystem::path> output_;
    StudyOptions options_;
    std::function<void(const std::string&)> warn_from_any_rank_; ///< Only the first rank keeps its observer.
    Identity identity_;
    Backend backend_;
    std::unique_ptr<Checkpoint> checkpoint_;
    std::unique_ptr<PendingFile> terrain_file_;
    std::unique_ptr<ResultFile> file_;
    MapSink nowhere_;
    std::unique_ptr<Work> work_;
};

} // namespace rikaku
