#pragma once

#include "rikaku/host/studies/whatif/varied_pairs.hpp"
#include "rikaku/results/whatif_result.hpp"

namespace rikaku {

inline bool fails_in(const VariedAnchor& receiver, int c) {
    return receiver.own(c).limits.aggregate_dbm - to_db(receiver.sum(c).sum_mw) < 0;
}

/// What a pair adds to its receiver's sum.
inline double level_mw(const PairRecord& pair) { return is_summed(pair.kind) ? from_db(pair.level_db) : 0; }

/// Why one receiver newly fails in one case.
struct Causes {
    int c = 0;
    std::vector<ResponsiblePair> pairs;
    AngleDamage damage; ///< It sums to 1.

    Causes() = default;
    Causes(const VariedAnchor& receiver, int failing_case);

    void add_to(VariantResult& variant) const;
};

} // namespace rikaku
