#pragma once

// The margins of a network's own receivers, with which every study that has a result file begins.

#include "rikaku/host/runtime/session.hpp"

namespace rikaku {

/// Tells the observer that the receivers are next.
void begin_receivers(Session& session);

/// The interference sums of some rows' receivers, as one stage of a study. They are by row of the whole network. Unless
/// it is `for_all`, only the first rank gets them.
RowSums run_sums(Session& session, const Arrangement& stations, std::span<const int> rows, RecordKind kind,
                 const SkipRules& rules, bool for_all);

/// The same for all of the network's receivers.
RowSums run_receivers(Session& session, bool for_all = false);

/// Starts the part of the result that needs no sums, beside the pair engine. `collect_receivers` must follow, and the
/// network must not change before that.
void start_collecting(Session& session);

/// Turns those sums into the session's result. Only the first rank does anything.
void collect_receivers(Session& session, RowSums output);

} // namespace rikaku
