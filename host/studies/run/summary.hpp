#pragma once

#include "rikaku/host/wording/wording.hpp"
#include "rikaku/results/run_result.hpp"

namespace rikaku {

/// The first sentence of the report. `kind` names its text in results/report/page/texts.js.
inline Json headline(const char* kind, const std::vector<std::string>& figures) {
    return {{"kind", kind}, {"figures", figures}};
}

/// The keys about receivers and maps, with which every study's summary begins.
Json run_figures(const RunResult& result);
std::vector<Finding> map_findings(const std::vector<MapSummary>& maps);
/// Completes a summary with a finding for each kind of flag that the result holds.
Summary make_summary(std::string text, const Json& json, const RunResult& result);

Summary summary_of_run(const RunResult& result);

} // namespace rikaku
