#pragma once

#include "rikaku/host/runtime/session.hpp"
#include "rikaku/host/studies/whatif/plan.hpp"

namespace rikaku {

/// The largest value of a variant's one knob at which few enough routes newly fail, on both bases. It bisects, and so
/// takes their count to rise with the change. `run` fills in a variant. Every rank must call it.
std::vector<LargestChange> find_largest_changes(const Session& session, const PlannedVariant& planned,
                                                const VariantResult& variant, double limit_percent,
                                                const std::function<void(const Variant&, VariantResult&)>& run);

} // namespace rikaku
