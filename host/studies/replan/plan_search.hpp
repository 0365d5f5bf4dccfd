#pragma once

#include "rikaku/host/studies/replan/hops.hpp"
#include "rikaku/host/studies/run/receivers.hpp"

#include <map>

namespace rikaku {

/// A changed hop's place in the order of work, and why it changes.
struct HopWork {
    int step = 0;
    std::string reason;
};

struct FoundPlan {
    planning::Assignment assignment;
    std::map<int, HopWork> work; ///< By hop.
};

/// Searches for the best plan, and leaves `run` with that plan's network and the result of a fresh run of it.
/// Of `result`, it fills in the margins before and what concerns the search.
/// It calls `with_plan` once the session has the plan. The order of work comes last, because the checkpoints of the
/// first release have no stage for it.
FoundPlan search_plan(Session& session, const Hops& hops, const ReplanOptions& options, ReplanResult& result,
                      const std::function<void()>& with_plan);

/// How many edges the coupling would have, from a sample of the receivers.
double estimate_edges(const Session& session, const Hops& hops);

} // namespace rikaku
