#pragma once

#include "rikaku/kernels/sharing/sampling.hpp"

namespace rikaku::cpu {

/// Each job is one task.
SamplingResults run_sampling_jobs(const SamplingView& view, const std::vector<SamplingJob>& jobs,
                                  SamplingOutput output);

} // namespace rikaku::cpu
