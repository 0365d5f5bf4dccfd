#pragma once

#include "rikaku/host/studies/check/check.hpp"
#include "rikaku/scenarios/scenario.hpp"

namespace rikaku {

/// Why a link passes or is refused, in a sentence.
std::string reason_for(const LinkVerdict& verdict);

/// What the examination itself could not settle about the link of that row.
std::vector<Finding> cautions_for(const LinkVerdict& verdict, const Scenario& scenario, int row);

} // namespace rikaku
