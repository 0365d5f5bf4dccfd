#pragma once

#include "rikaku/host/studies/run/basis_summary.hpp"

namespace rikaku {

/// The margins of the protected stations, worst first. It is empty if the study has no such station, or no link.
std::string protected_text(const RunResult& result);
/// Every protected station, in the scenario's order.
Json protected_figures(const RunResult& result);

} // namespace rikaku
