#pragma once

// The figures that a regulator writes into a rule.

#include "rikaku/results/sharing_result.hpp"

namespace rikaku {

/// The receivers of which every share is counted.
struct SharingBase {
    std::vector<const SharingVictim*> victims;
    bool is_in_band_links; ///< If there are no in-band links, the base is all receivers in scope.

    explicit SharingBase(const SharingResult& result);

    const char* noun() const { return is_in_band_links ? "in-band link" : "receiver"; }
    std::ptrdiff_t failing(std::size_t curve) const;
    double percent(std::ptrdiff_t count) const { return 100 * double(count) / double(victims.size()); }
};

/// For each curve, the greatest power and the greatest density at which at most that share of the base fails.
std::vector<SharingLimit> find_limits(const SharingResult& result, double percent);

} // namespace rikaku
