#pragma once

// The sentences of the report that the summary has only in English.

#include "rikaku/host/studies/check/check.hpp"

namespace rikaku {

std::string japanese_reason(const LinkVerdict& link);
/// Each gives the key itself if it does not know it.
std::string japanese_rule(const std::string& rule);
std::string japanese_budget_label(const std::string& key);

} // namespace rikaku
