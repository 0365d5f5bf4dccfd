#pragma once

#include "rikaku/host/studies/replan/hops.hpp"
#include "rikaku/host/studies/run/receivers.hpp"

namespace rikaku {

/// Searches for the best plan, and leaves `run` with that plan's network and the result of a fresh run of it.
/// Of `result`, it fills in the margins before and what concerns the search.
planning::Assignment search_plan(Session& session, const Hops& hops, const ReplanOptions& options,
                                 ReplanResult& result);

/// How many edges the coupling would have, from a sample of the receivers.
double estimate_edges(const Session& session, const Hops& hops);

} // namespace rikaku
