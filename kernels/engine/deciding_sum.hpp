#pragma once

#include "rikaku/kernels/engine/skip_rules.hpp"

#include <span>
#include <vector>

namespace rikaku {

/// Makes one sum of an anchor's sums under each criterion. It is that of the criterion with the least margin. Its floor
/// and its worst single pair are the worst under any criterion.
inline InterferenceSum deciding_sum(std::span<const InterferenceSum> sums, Aim aim) {
    const auto load = [=](const InterferenceSum& sum) {
        return aim == Aim::strongest ? sum.strongest_dbm : sum.sum_mw;
    };
    const auto worst = std::ranges::max_element(sums, {}, load);
    InterferenceSum deciding = *worst;
    deciding.criterion = std::uint8_t(worst - sums.begin());
    for (const InterferenceSum& sum : sums) {
        const double beyond_mw = aim == Aim::strongest ? sum.skipped_mw : sum.skipped_mw - (worst->sum_mw - sum.sum_mw);
        // A NaN must reach the host's check.
        deciding.skipped_mw =
            std::isnan(beyond_mw + sum.sum_mw) ? beyond_mw + sum.sum_mw : max(deciding.skipped_mw, beyond_mw);
        deciding.worst_single_db = max(deciding.worst_single_db, sum.worst_single_db);
        if (std::isnan(deciding.skipped_mw)) {
            break;
        }
    }
    return deciding;
}

/// The same for many anchors, each of which has so many sums.
inline std::vector<InterferenceSum> deciding_sums(std::vector<InterferenceSum> sums, int criteria, Aim aim) {
    const std::size_t count = sums.size() / criteria;
    for (std::size_t anchor = 0; criteria > 1 && anchor < count; ++anchor) {
        sums[anchor] = deciding_sum(std::span(sums).subspan(anchor * criteria, criteria), aim);
    }
    sums.resize(count);
    return sums;
}

} // namespace rikaku
