#pragma once

#include "rikaku/host/studies/sharing/model.hpp"

namespace rikaku {

/// A victim gets at most this many times its first samples.
inline constexpr int most_sample_growth = 8;

/// The stage that gives every victim its curves, its verdict and its exclusion radius. Only the first rank gets them,
/// unless the maps of sources need them.
std::vector<SharingVictim> run_curves(Session& session, const SharingModel& model, bool finds_density_factors);

} // namespace rikaku
