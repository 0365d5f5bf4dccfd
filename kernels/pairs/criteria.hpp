#pragma once

// A scenario may hold each receiver to several *criteria* at once, such as a long-term and a short-term one. The engine
// keeps one interference sum for each. It lowers a criterion's levels by as much as that criterion eases the limits, so
// all sums are held against the receiver's own limits.

#include "rikaku/kernels/models/common/time_share.hpp"

namespace rikaku {

inline constexpr int most_criteria = 4;

struct TimeCriterion {
    TimeShare time{};
    float allowance_db = 0;
    bool is_nominal = false; ///< Every transmitter runs below its greatest power, by its range of power control.

    RIKAKU_HOST_DEVICE float lowered_db(float atpc_range_db) const { return is_nominal ? atpc_range_db : 0; }
    /// How much higher a receiver's limits are. At nominal power they fall by `nominal_drop_db`.
    RIKAKU_HOST_DEVICE float eased_db(float nominal_drop_db) const {
        return allowance_db - lowered_db(nominal_drop_db);
    }
};

} // namespace rikaku
