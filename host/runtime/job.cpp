#include "rikaku/host/runtime/job.hpp"

#include "rikaku/host/runtime/cores.hpp"
#include "rikaku/host/runtime/input_hashes.hpp"
#include "rikaku/host/runtime/terrain_cache.hpp"
#include "rikaku/host/studies/maps/layers.hpp"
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

} // namespace

Job::Job(const std::string& command, std::optional<std::filesystem::path> output, StudyOptions options,
         Identity settings)
    : output_(std::move(output)), options_(std::move(options)), warn_from_any_rank_(options_.observer.warn),
      identity_(std::move(settings)) {
    if (!output_ && options_.ranks != nullptr) {
        throw InputError("a study over several ranks needs an output, beside which they share the terrain");
    }
    identity_.add("the command", command).add("--exhaustive", options_.exhaustive).add("--set", options_.overrides);
    if (!leads()) {
        options_.observer = {};
        from_first();
    } else if (options_.ranks != nullptr) {
        if (const std::optional<std::string> warning =
                idle_cores_warning(cores_of(*options_.ranks), options_.threads)) {
            options_.observer.warn(*warning);
        }
    }
}

Bytes Job::from_first(Bytes bytes) const {
    if (options_.ranks != nullptr) {
        options_.ranks->broadcast(bytes);
    }
    return bytes;
}

CheckedScenario Job::check(const std::filesystem::path& scenario) const {
    return check_study(scenario, leads() ? output_ : std::nullopt, options_);
}

ResultFile* Job::open_result(const Scenario& scenario, int cases) {
    if (!output_ || !leads()) {
        return nullptr;
    }
    const std::filesystem::path& output = *output_;
    if (options_.checkpoints) {
        open_checkpoint(output);
    }
    check_room_for_maps(scenario, free_bytes_beside(output) / cases);
    file_ = std::make_unique<ResultFile>(output);
    if (options_.ranks != nullptr) {
        terrain_file_ = std::make_unique<PendingFile>(output);
    }
    return file_.get();
}

void Job::open_checkpoint(const std::filesystem::path& output) {
    try {
        checkpoint_ = std::make_unique<Checkpoint>(Checkpoint::path_for(output));
        checkpoint_->sign();
    } catch (const Checkpoint::Unavailable& cause) {
        if (options_.resume) {
            throw InputError(fmt::format("{}, so this run cannot resume from it", cause.what()));
        }
        options_.observer.warn(fmt::format("{}, so this run saves no checkpoint", cause.what()));
    }
}

LoadedScenario Job::load(CheckedScenario checked, std::vector<InputRecord>& inputs) {
    // Each rank has GPUs of its own, so each tells of those that it cannot use.
    StudyOptions opening = options_;
    opening.observer.warn = [&](const std::string& warning) {
        warn_from_any_rank_(leads() ? warning : fmt::format("rank {}: {}", options_.ranks->in_job().rank, warning));
    };
    backend_ = open_backend_for(opening);
    identity_.add("the back end", backend_.name);
    if (leads()) {
        from_first();
    }
    options_.observer.begin("Reading terrain", 0);
    tbb::task_group hashing;
    hashing.run([&, files = checked.input_files()] { inputs = hash_input_files(files, leads()); });
    LoadedScenario study(std::move(checked), {}, [&](const TerrainSources& sources, const StudyArea& area) {
        return share_terrain(sources, area);
    });
    std::ranges::for_each(study.terrain().warnings, options_.observer.warn);
    hashing.wait();
    if (options_.ranks != nullptr) {
        check_ranks_agree(inputs);
        share_ground_heights(study);
    }
    if (leads()) {
        add_hash_of_cells(study, inputs);
        identity_.add_files(inputs);
    }
    if (checkpoint_) {
        resume_or_start();
    }
    work_ = std::make_unique<Work>(backend_, options_.ranks, checkpoint_.get(), options_.observer);
    work_->set_tidy(study.terrain().release);
    return study;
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

void Job::share_ground_heights(LoadedScenario& study) const {
    const std::vector<double> heights_m = leads() ? study.ground_heights_m() : std::vector<double>();
    const Bytes bytes = from_first(to_bytes(heights_m));
    if (!leads()) {
        study.spare_terrain(from_bytes<std::vector<double>>(bytes));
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
        options_.observer.warn(name + ": its end was cut short or damaged; those blocks are computed again");
    }
    if (options_.resume && earlier && checkpoint_->has_blocks()) {
        if (const std::optional<std::string> change = identity_.change_from(Identity(*earlier))) {
            throw InputError(
                fmt::format("{}: cannot resume: {}; undo that, or leave out --resume to start afresh", name, *change));
        }
        return;
    }
    if (checkpoint_->has_blocks()) {
        options_.observer.warn(name + ": an unfinished run's blocks are dropped, since --resume was not given");
    }
    checkpoint_->start_afresh(identity_.bytes());
}

void Job::finish(RunResult& result) {
    result.stats.work = work_->stats();
    if (file_) {
        file_->finish(result);
    }
}

void Job::discard_checkpoint() {
    if (work_->is_recording()) {
        checkpoint_->discard();
    }
}

} // namespace rikaku
