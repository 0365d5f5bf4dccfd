#include "rikaku/host/runtime/study.hpp"

#include "rikaku/host/runtime/cores.hpp"
#include "rikaku/host/runtime/input_hashes.hpp"
#include "rikaku/host/runtime/left_out.hpp"
#include "rikaku/host/runtime/map_room.hpp"
#include "rikaku/host/runtime/terrain_cache.hpp"
#include "rikaku/results/findings_json.hpp"
#include "rikaku/results/pending_file.hpp"
#include "rikaku/terrain/terrain_file.hpp"

#include <tbb/task_arena.h>
#include <tbb/task_group.h>

namespace rikaku {
namespace {

/// While the node's other ranks wait, this one works with their threads and on their cores too.
void with_whole_node(const Ranks& ranks, const std::function<void()>& work) {
    const cpu_set_t all = ranks.node_cpus();
    cpu_set_t own{};
    sched_getaffinity(0, sizeof own, &own);
    const int threads = min(CPU_COUNT(&all), tbb::this_task_arena::max_concurrency() * ranks.on_node().count);
    sched_setaffinity(0, sizeof all, &all); // New threads inherit it. A refusal costs speed, nothing else.
    with_threads(threads, work);
    sched_setaffinity(0, sizeof own, &own);
}

/// One rank's hold on a study's inputs, back end, checkpoint and result file.
class Job {
public:
    /// All ranks but the first wait here until the first has found no fault in the input, so that a fault is told once.
    Job(const Study& study, std::optional<std::filesystem::path> output, StudyOptions options);

    void run(Study& study, const std::filesystem::path& scenario);

private:
    bool leads() const { return rikaku::leads(options_.ranks); }
    Bytes from_first(Bytes bytes = {}) const;
    void open_result(const Scenario& scenario, int map_copies);
    void open_checkpoint(const std::filesystem::path& output);
    /// Reads or maps the terrain, and takes up the checkpoint. `inputs` gets the first rank's hashes.
    LoadedScenario load(CheckedScenario checked, const StudyNeeds& needs, std::vector<InputRecord>& inputs);
    Terrain share_terrain(const TerrainSources& sources, const StudyArea& area);
    void share_ground_heights(LoadedScenario& loaded) const;
    void check_ranks_agree(std::vector<InputRecord> inputs) const;
    void resume_or_start();

    std::optional<std::filesystem::path> output_;
    StudyOptions options_;
    Observer of_any_rank_; ///< Only the first rank keeps its observer in the options.
    std::vector<Finding> findings_;
    Identity identity_;
    Backend backend_;
    std::unique_ptr<Checkpoint> checkpoint_;
    std::unique_ptr<PendingFile> terrain_file_;
    std::unique_ptr<ResultFile> file_;
};

Job::Job(const Study& study, std::optional<std::filesystem::path> output, StudyOptions options)
    : output_(std::move(output)), options_(std::move(options)), of_any_rank_(options_.observer),
      identity_(study.settings()) {
    if (!output_ && options_.ranks != nullptr) {
        throw InputError("a study over several ranks needs an output, beside which they share the terrain");
    }
    options_.observer = options_.observer.keeping(findings_);
    // This does not compile if an option is added. Those that are not used here change no figure, or are seen in the
    // files.
    const auto& [backend, threads, exhaustive, memory_gib, overrides, observer, checkpoints, resume, devices,
                 terrain_memory_gib, ranks, terrain_cache, folder] = options_;
    identity_.add("the command", study.command()).add("--exhaustive", exhaustive).add("--set", overrides);
    if (!leads()) {
        options_.observer = {};
        from_first();
    } else if (options_.ranks != nullptr) {
        if (const auto warning = idle_cores_warning(cores_of(*options_.ranks), options_.threads)) {
            options_.observer.report(*warning);
        }
    }
}

void Job::run(Study& study, const std::filesystem::path& scenario) {
    Stopwatch watch;
    RunResult shared;
    CheckedScenario checked =
        check_study(scenario, leads() ? output_ : std::nullopt, options_, study.new_links(), study.replaces_links());
    const StudyNeeds needs = study.plan(checked, options_.observer);
    if (!needs.counts_deployments) {
        options_.observer.report(findings_on_senders(checked.scenario));
    }
    open_result(checked.scenario, needs.map_copies);
    shared.stats.stage_seconds.emplace_back("read", watch.lap_seconds());
    LoadedScenario loaded = load(std::move(checked), needs, shared.inputs);
    shared.stats.stage_seconds.emplace_back("terrain", watch.lap_seconds());

    const int ranks = options_.ranks == nullptr ? 1 : options_.ranks->in_job().count;
    Work work({&backend_, ranks, engine_options_of(loaded.scenario(), options_).batch_bytes, loaded.terrain().release},
              options_.ranks, checkpoint_.get(), options_.observer);
    Session session(std::move(loaded), needs.spare_channels, work, file_.get(), options_, std::move(shared), watch);
    complete(study, session, findings_);
    // The checkpoint of a study that was interrupted stays.
    if (leads() && work.is_recording()) {
        checkpoint_->discard();
    }
}

Bytes Job::from_first(Bytes bytes) const {
    if (options_.ranks != nullptr) {
        options_.ranks->broadcast(bytes);
    }
    return bytes;
}

void Job::open_result(const Scenario& scenario, int map_copies) {
    if (!output_ || !leads()) {
        return;
    }
    const std::filesystem::path& output = *output_;
    if (options_.checkpoints) {
        open_checkpoint(output);
    }
    check_room_for_maps(scenario, free_bytes_beside(output) / map_copies);
    file_ = std::make_unique<ResultFile>(output);
    if (options_.ranks != nullptr) {
        terrain_file_ = std::make_unique<PendingFile>(output);
    }
}

void Job::open_checkpoint(const std::filesystem::path& output) {
    try {
        checkpoint_ = std::make_unique<Checkpoint>(Checkpoint::path_for(output));
        checkpoint_->sign();
    } catch (const Checkpoint::Unavailable& cause) {
        if (options_.resume) {
            throw InputError(fmt::format("{}, so this run cannot resume from it", cause.what()));
        }
        options_.observer.report(finding("checkpoint.none", cause.what()));
    }
}

LoadedScenario Job::load(CheckedScenario checked, const StudyNeeds& needs, std::vector<InputRecord>& inputs) {
    // Each rank has GPUs of its own, so each tells of those that it cannot use.
    StudyOptions opening = options_;
    if (!leads()) {
        opening.observer.found = [&](const Finding& one) {
            of_any_rank_.report(one.within("part.on_rank", options_.ranks->in_job().rank));
        };
    }
    backend_ = open_backend_for(opening);
    identity_.add("the back end", backend_.name);
    if (leads()) {
        from_first();
    }
    options_.observer.begin("Reading terrain", 0);
    tbb::task_group hashing;
    if (needs.hashes_inputs) {
        hashing.run([&, files = checked.input_files(), held = checked.scenario.table_format.held] {
            inputs = hash_input_files(files, leads(), *held);
        });
    }
    LoadedScenario loaded(
        std::move(checked), needs.more_ends,
        [&](const TerrainSources& sources, const StudyArea& area) { return share_terrain(sources, area); });
    options_.observer.report(loaded.terrain().warnings);
    hashing.wait();
    if (options_.ranks != nullptr) {
        check_ranks_agree(inputs);
        share_ground_heights(loaded);
    }
    if (leads() && needs.hashes_inputs) {
        add_hash_of_cells(loaded, inputs);
        identity_.add_files(inputs);
    }
    if (checkpoint_) {
        resume_or_start();
    }
    return loaded;
}

Terrain Job::share_terrain(const TerrainSources& sources, const StudyArea& area) {
    if (options_.ranks == nullptr) {
        return load_or_recall_terrain(sources, area, options_);
    }
    // Whether a cell is sea or coast can depend on cells any distance away, so one rank prepares them all.
    if (leads()) {
        Terrain whole;
        with_whole_node(*options_.ranks, [&] { whole = load_or_recall_terrain(sources, area, options_); });
        write_terrain(whole, [&](std::string_view bytes) { terrain_file_->append(bytes); });
        terrain_file_->publish();
    }
    return map_terrain(from_first(leads() ? std::filesystem::absolute(terrain_file_->path()).string() : ""));
}

void Job::share_ground_heights(LoadedScenario& loaded) const {
    const std::vector<double> heights_m = leads() ? loaded.ground_heights_m() : std::vector<double>();
    const Bytes bytes = from_first(to_bytes(heights_m));
    if (!leads()) {
        loaded.spare_terrain(from_bytes<std::vector<double>>(bytes));
    }
}

void Job::check_ranks_agree(std::vector<InputRecord> inputs) const {
    std::erase_if(inputs, is_terrain);
    Identity own = identity_;
    own.add("the output", output_.value_or("").filename().string()).add("the release", version());
    own.add_files(inputs);
    if (const std::optional<std::string> change = own.change_from(Identity(from_first(own.bytes())))) {
        throw InputError(fmt::format("this rank's study is not the first rank's: {}; if each task has a study of its "
                                     "own, set RIKAKU_ALONE=1",
                                     *change));
    }
}

void Job::resume_or_start() {
    const std::string name = checkpoint_->path().string();
    const std::optional<Bytes> earlier = checkpoint_->identity();
    if (options_.resume && checkpoint_->was_damaged()) {
        options_.observer.report(finding("checkpoint.damaged").at({name}));
    }
    if (options_.resume && earlier && checkpoint_->has_blocks()) {
        if (const std::optional<std::string> change = identity_.change_from(Identity(*earlier))) {
            throw InputError(
                fmt::format("{}: cannot resume: {}; undo that, or leave out --resume to start afresh", name, *change));
        }
        if (Identity(*earlier).is_of_earlier_release()) {
            options_.observer.report(finding("checkpoint.earlier_release").at({name}));
        }
        return;
    }
    if (checkpoint_->has_blocks()) {
        options_.observer.report(finding("checkpoint.dropped").at({name}));
    }
    checkpoint_->start_afresh(identity_.bytes());
}

/// Puts the findings that the observer was told before those that the summary has already.
void add_findings(RunResult& result, const std::vector<Finding>& told) {
    Summary& summary = result.summary;
    const std::vector<Finding> own = std::exchange(summary.findings, {});
    summary.warnings = texts_of(own);
    for (const Finding& one : told) {
        (one.weight == Weight::machine ? result.stats.findings : summary.findings).push_back(one);
    }
    summary.findings.insert(summary.findings.end(), own.begin(), own.end());
    auto json = nlohmann::ordered_json::parse(summary.json);
    json["findings"] = findings_json(summary.findings);
    summary.json = json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

} // namespace

void complete(Study& study, Session& session, const std::vector<Finding>& findings) {
    ResultFile* const file = session.file();
    study.compute(session);
    if (!session.leads()) {
        return;
    }

    session.result().stats.work = session.work().stats();
    RunResult* const result = study.conclude(session);
    if (file != nullptr) {
        session.observer().begin("Writing the result", 0);
        study.write(*file);
        file->write_tables(*result);
    }
    session.finish_searches();
    if (result != nullptr) {
        add_findings(*result, findings);
    }
    if (file != nullptr) {
        file->finish(*result);
    }
    if (study.table) {
        study.table->commit();
    }
    study.commit(findings);
}

void conduct(Study& study, const std::filesystem::path& scenario, const std::optional<std::filesystem::path>& output,
             const StudyOptions& options) {
    with_threads(options.threads, [&] { Job(study, output, options).run(study, scenario); });
}

} // namespace rikaku
