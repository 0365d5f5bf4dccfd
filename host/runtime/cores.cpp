#include "rikaku/host/runtime/cores.hpp"

#include "rikaku/host/runtime/environment.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <thread>

namespace rikaku {
namespace {

/// 0 stands for the calling thread.
cpu_set_t binding_of(pid_t process) {
    cpu_set_t cores{};
    sched_getaffinity(process, sizeof cores, &cores);
    return cores;
}

int count_cores(const cpu_set_t& cores) { return CPU_COUNT(&cores); }

/// A thread that asks for every core is given those that the job's control group allows.
int granted_cores() {
    int allowed = 0;
    std::jthread([&] {
        cpu_set_t all;
        std::memset(&all, 0xFF, sizeof all);
        sched_setaffinity(0, sizeof all, &all);
        allowed = count_cores(binding_of(0));
    }).join();
    return std::min(allowed, number_in_environment({"SLURM_CPUS_ON_NODE"}).value_or(allowed));
}

/// Open MPI 4 passes each of its options on to the ranks in the environment.
bool has_default_binding() {
    const auto is_set = [](const char* name) { return !text_in_environment(name).empty(); };
    const auto choices = {"OMPI_MCA_hwloc_base_binding_policy", "OMPI_MCA_hwloc_base_cpu_list",
                          "OMPI_MCA_hwloc_base_cpu_set",        "OMPI_MCA_rmaps_base_mapping_policy",
                          "OMPI_MCA_rmaps_base_cpus_per_rank",  "OMPI_MCA_orte_rankfile"};
    return is_set("OMPI_MCA_orte_bound_at_launch") && std::ranges::none_of(choices, is_set);
}

} // namespace

NodeCores cores_of(const Ranks& ranks) {
    return {ranks.on_node().count, count_cores(ranks.node_cpus()), granted_cores()};
}

int threads_for(const Ranks& ranks) {
    const NodeCores cores = cores_of(ranks);
    return std::clamp(std::min(cores.bound, cores.granted) / cores.ranks, 1, count_cores(binding_of(0)));
}

std::optional<Finding> idle_cores_warning(const NodeCores& cores, int threads) {
    const bool has_fewer_threads_by_choice = threads > 0 && threads * cores.ranks < cores.bound;
    if (2 * cores.bound > cores.granted || has_fewer_threads_by_choice) {
        return std::nullopt;
    }
    return finding("idle_cores", cores.bound, cores.granted);
}

void undo_default_binding() {
    const cpu_set_t launcher = binding_of(getppid());
    const int ranks = number_in_environment({"OMPI_COMM_WORLD_LOCAL_SIZE"}).value_or(1);
    if (has_default_binding() && ranks * count_cores(binding_of(0)) < count_cores(launcher)) {
        sched_setaffinity(0, sizeof launcher, &launcher); // If this is refused, the study warns of idle cores.
    }
}

} // namespace rikaku
