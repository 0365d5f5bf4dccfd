#pragma once

// How the ranks of a node share its cores.

#include "rikaku/findings/finding.hpp"
#include "rikaku/host/runtime/ranks.hpp"

#include <optional>
#include <string>

namespace rikaku {

struct NodeCores {
    int ranks;
    int bound;   ///< The cores that at least one of the ranks may run on.
    int granted; ///< The cores that the job has on the node.
};

NodeCores cores_of(const Ranks& ranks);

/// The threads that a rank takes if the user names no number: an equal share, within the rank's own binding.
int threads_for(const Ranks& ranks);

/// A warning if the ranks' binding leaves half of the job's cores idle, or more. `threads` are those of each rank.
std::optional<Finding> idle_cores_warning(const NodeCores& cores, int threads);

/// Unless it is told otherwise, Open MPI binds each of one or two ranks to a single core. This gives the process all
/// of the launcher's cores back. It leaves alone a binding that the user asked for. Call it before any thread starts.
void undo_default_binding();

} // namespace rikaku
