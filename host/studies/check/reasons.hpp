#pragma once

#include "rikaku/host/studies/check/check.hpp"
#include "rikaku/scenarios/scenario.hpp"

namespace rikaku {

/// Why a link passes or is refused, in a sentence.
std::string reason_for(const LinkVerdict& verdict);

/// What the examination itself could not settle about the link of that row.
std::vector<Finding> cautions_for(const LinkVerdict& verdict, const Scenario& scenario, int row);

/// What is amiss with its outages. They do not change the verdict.
std::vector<Finding> availability_cautions(const LinkVerdict& verdict, const Scenario& scenario, int row);

/// The rules that it breaches, in words and joined by commas.
std::string breach_names(const LinkVerdict& verdict);

} // namespace rikaku
