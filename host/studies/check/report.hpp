#pragma once

#include "rikaku/host/studies/check/check.hpp"

namespace rikaku {

/// The examination as one HTML page for the applicant's file. It needs no network and no script.
std::string check_report(const CheckResult& result, bool is_japanese);

} // namespace rikaku
