#pragma once

#include "rikaku/host/studies/check/check.hpp"

namespace rikaku {

/// The verdicts for people. Unless it `lists_all`, each list of waves holds only the worst few.
std::string check_text(const CheckResult& result, bool lists_all);
/// The same for programs. The command and Python both show this.
std::string check_json(const CheckResult& result);

} // namespace rikaku
