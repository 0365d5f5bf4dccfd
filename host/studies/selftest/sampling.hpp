#pragma once

#include "rikaku/host/runtime/study_options.hpp"
#include "rikaku/host/studies/selftest/selftest.hpp"

#include <filesystem>

namespace rikaku {

/// Samples the first deployment of the demo's scenario around one victim. The samples' levels are held against the
/// double-precision reference, their weights against the land's area, and the histograms against the samples.
StudyCheck check_sampling(const std::filesystem::path& scenario, StudyOptions options);

} // namespace rikaku
