#pragma once

#include "rikaku/host/runtime/session.hpp"

namespace rikaku {

// What the sums leave out, by the scope or by a group, is named if it could change a verdict.

/// A scope of twice the distance or more, and of at least the usual offsets. Nothing if that could add no pair among
/// the stations and within the box `more`.
std::optional<Scope> widened(Scope scope, const NetworkSpec& spec, const Bounds& more = Bounds::empty());

/// The setting that leaves a pair out, with its value.
std::string setting_against(const PairSettings& pairs, bool is_too_far);

/// Between these rows' transmitters and those rows' receivers. The host evaluates the pairs, on any back end.
std::vector<Finding> find_left_out(const Session& session, Range transmitters, Range receivers);

/// A caution that names the rows before `others_end` whose pairs with this row its group leaves out.
std::optional<Finding> group_caution(const Session& session, int row, int others_end);

/// Says so if nothing transmits, or if there are deployments, for a study that does not count them.
std::vector<Finding> findings_on_senders(const Scenario& scenario);

} // namespace rikaku
