#include "rikaku/host/cluster/ranks.hpp"

#include "rikaku/scenarios/text.hpp"

#include <fmt/format.h>

#include <cstdlib>

namespace rikaku {
namespace {

std::optional<double> number_in_environment(const char* name) {
    const char* const text = std::getenv(name); // NOLINT(concurrency-mt-unsafe): nothing sets it meanwhile.
    return text == nullptr ? std::nullopt : parse_number(text);
}

/// The innermost launcher counts. A batch script's own commands belong to no Slurm step.
int launched_count() {
    for (const char* const name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
        if (const std::optional<double> count = number_in_environment(name)) {
            return static_cast<int>(*count);
        }
    }
    return 1;
}

} // namespace

std::unique_ptr<Ranks> join_ranks() {
    const int count = launched_count();
    if (count < 2 || number_in_environment("RIKAKU_ALONE").value_or(0) != 0) {
        return nullptr;
    }
    std::unique_ptr<Ranks> ranks = make_mpi_ranks();
    if (!ranks || ranks->in_job().count != count) {
        throw MachineError(fmt::format(
            "this is one of {} tasks, but {}; if each task has a study of its own, set RIKAKU_ALONE=1", count,
            ranks ? "MPI does not join them, so try srun --mpi=pmix" : "this build has no MPI to join them"));
    }
    return ranks;
}

} // namespace rikaku
