#include "rikaku/host/runtime/cores.hpp"
#include "rikaku/host/runtime/environment.hpp"
#include "rikaku/host/runtime/ranks.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rikaku {
namespace {

/// What the launcher's environment variables say about the number of tasks.
struct Launched {
    int least = 1;
    bool is_exact = true;
};

/// The innermost launcher counts. A batch script's own commands belong to no Slurm step.
Launched launched_tasks() {
    if (const std::optional<int> count = number_in_environment({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"})) {
        return {*count};
    }
    // PMIx and PALS tell a task its own number, but not how many tasks there are.
    const std::optional<int> rank = number_in_environment({"PALS_RANKID", "PMIX_RANK", "PMI_RANK"});
    const std::optional<int> in_step = number_in_environment({"SLURM_STEP_NUM_TASKS"});
    const bool is_from_srun = in_step && rank == number_in_environment({"SLURM_PROCID"}) &&
                              text_in_environment("PMIX_NAMESPACE").starts_with("slurm.");
    if (rank && !is_from_srun) {
        return {std::max(*rank + 1, number_in_environment({"PALS_LOCAL_SIZE"}).value_or(1)), false};
    }
    return {in_step.value_or(1)};
}

} // namespace

std::unique_ptr<Ranks> join_ranks() {
    if (number_in_environment({"RIKAKU_ALONE"}).value_or(0) != 0) {
        return nullptr;
    }
    undo_default_binding();
    const Launched launched = launched_tasks();
    if (launched.is_exact && launched.least < 2) {
        return nullptr;
    }
    std::unique_ptr<Ranks> ranks = make_mpi_ranks();
    const int joined = ranks ? ranks->in_job().count : 1;
    if (launched.is_exact ? joined != launched.least : joined < launched.least) {
        throw MachineError(
            fmt::format("this is one of {}{} tasks, but {}; if each task has a study of its own, set RIKAKU_ALONE=1",
                        launched.is_exact ? "" : "at least ", launched.least,
                        ranks ? "MPI does not join them, so try srun --mpi=pmix, or build with the cluster's own MPI"
                              : "this build has no MPI to join them"));
    }
    return joined > 1 ? std::move(ranks) : nullptr;
}

} // namespace rikaku
