#pragma once

#include "rikaku/host/studies/check/check.hpp"
#include "rikaku/scenarios/scenario.hpp"

namespace rikaku {

/// Why a link passes or is refused, in a sentence.
std::string reason_for(const LinkVerdict& verdict);

/// What the examination itself could not settle about the link of that row, and what is amiss with its outages.
std::vector<Finding> cautions_for(const LinkVerdict& verdict, const Scenario& scenario, int row);

/// The rules that it breaches, in words and joined by commas.
std::string breach_names(const LinkVerdict& verdict);

} // namespace rikaku
