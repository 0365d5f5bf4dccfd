#pragma once

#include "rikaku/results/hdf5.hpp"
#include "rikaku/results/replan_result.hpp"

namespace rikaku {

/// The group /replan.
void write_replan_group(const hdf5::Object& group, const ReplanResult& result);

} // namespace rikaku
