#pragma once

#include "rikaku/host/runtime/study.hpp"
#include "rikaku/host/studies/run/estimate.hpp"

namespace rikaku {

/// Plans and loads a study, but computes only a sample of it and writes nothing. `adjust` adds what the study needs
/// beyond its margins and maps.
Estimate dry_run(Study& study, const std::filesystem::path& scenario, const StudyOptions& options,
                 const std::function<void(const Session&, Estimate&)>& adjust = nullptr);

} // namespace rikaku
