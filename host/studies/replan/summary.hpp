#pragma once

#include "rikaku/host/studies/replan/replan.hpp"

namespace rikaku {

Summary summary_of_replan(const ReplanResult& result, const ReplanOptions& options);

} // namespace rikaku
