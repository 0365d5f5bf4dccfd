#pragma once

#include "rikaku/kernels/base/errors.hpp"
#include "rikaku/kernels/engine/interference_sum.hpp"

#include <string>

namespace rikaku {

struct Margins {
    double margin_db;
    double floor_db;

    /// As one number: above the cap only the floor is certain, and a subject without any pair is shown at the cap.
    double shown_db(double cap_db) const {
        if (std::isinf(floor_db)) {
            return cap_db;
        }
        return floor_db > cap_db ? floor_db : margin_db;
    }
};

inline Margins margins_of(const Tally& tally, double limit_dbm, Aim aim) {
    if (aim == Aim::strongest) {
        return {limit_dbm - tally.strongest_dbm, limit_dbm - max<double>(tally.strongest_dbm, to_db(tally.skipped_mw))};
    }
    return {limit_dbm - to_db(tally.sum_mw), limit_dbm - to_db(tally.sum_mw + tally.skipped_mw)};
}

/// No input should lead to a sum that is not a number. If one does, it must not reach a result.
inline void check_finite(const Tally& tally, const std::string& subject) {
    if (!std::isfinite(tally.sum_mw + tally.skipped_mw)) {
        throw MachineError("the back end gave no finite interference for " + subject +
                           "; run rikaku selftest, and report this with the scenario");
    }
}

} // namespace rikaku
